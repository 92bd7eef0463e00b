#pragma once

#include <string_view>

namespace tecs {

/// CMakeLists.txt reads it from here.
constexpr std::string_view kVersion = "0.1.0";

}  // namespace tecs

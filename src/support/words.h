#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tecs {

/// In lower case: `motor`, `set` and `speed` of `Motor_setSpeed2`.
std::vector<std::string> wordsOfName(std::string_view name);

}  // namespace tecs

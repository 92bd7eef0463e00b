#pragma once

#include <filesystem>

namespace tecs::testing {

std::filesystem::path sourceFolder();
std::filesystem::path buildFolder();

}  // namespace tecs::testing

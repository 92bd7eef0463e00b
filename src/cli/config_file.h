#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tecs::cli {

/// A key of tecs.toml, with its value or values as the command line would spell them.
struct ConfigEntry {
  std::string key;
  std::vector<std::string> values;
  unsigned line = 0;
};

std::vector<ConfigEntry> readConfigFile(const std::filesystem::path& file);

}  // namespace tecs::cli

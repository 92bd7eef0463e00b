#pragma once

// For the .cpp files that read TOML, and no header: the library is slow to compile.
#include <toml++/toml.h>

#include "results/text_file.h"
#include "support/error.h"

namespace tecs::results {

inline toml::table readToml(const std::filesystem::path& file) {
  try {
    return toml::parse(readText(file));
  } catch (const toml::parse_error& error) {
    throw InputError(file, error.source().begin.line,
                     std::string(error.description()) +
                         "; write lines such as name = 'text', with straight single quotes around a Windows path");
  }
}

}  // namespace tecs::results

#pragma once

// For the .cpp files that read TOML, and no header: the library is slow to compile.
#include <toml++/toml.h>

#include "results/text_file.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::results {

inline toml::table readToml(const std::filesystem::path& file) {
  // The library takes stack for each part of a dotted key, and sets no limit on their number.
  constexpr size_t kMostDotsInALine = 2000;
  const std::string text = readText(file);
  unsigned number = 0;
  for (const std::string& line : split(text, '\n')) {
    ++number;
    if (countOf(line, ".") > kMostDotsInALine) throw InputError(file, number, "this line has too many dots; split it");
  }
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw InputError(file, error.source().begin.line,
                     std::string(error.description()) +
                         "; write lines such as name = 'text', with straight single quotes around a Windows path");
  }
}

}  // namespace tecs::results

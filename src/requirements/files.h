#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "coverage/requirement.h"

namespace tecs::requirements {

struct File {
  std::vector<coverage::Requirement> requirements;
  /// What was skipped or guessed, for the user to read.
  std::vector<std::string> warnings;
};

/// A table as a spreadsheet or a requirements tool saves it. Throws InputError.
File readCsv(const std::filesystem::path& file);
/// The `[[requirement]]` tables of a TOML file, and nothing else of it. Throws InputError.
File readToml(const std::filesystem::path& file);

}  // namespace tecs::requirements

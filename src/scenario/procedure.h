#pragma once

#include <map>

#include "scenario/suite.h"

namespace tecs::scenario {

/// A .stp of SCADE Test.
struct Procedure {
  /// The operator that it tests. It may be empty.
  std::string root;
  std::vector<Record> records;
};

/// The records are named by their path from `tree`. Throws InputError.
Procedure readProcedure(const std::filesystem::path& file, const std::filesystem::path& tree);

/// The text of a .stp in which some records, by their index, run one given file and no other.
std::string procedureWith(const std::filesystem::path& procedure, const std::map<size_t, std::string>& scenarios);

}  // namespace tecs::scenario

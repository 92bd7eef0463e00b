#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "project/operator.h"

namespace tecs::scenario {

/// One test of the user's: files that run in order, from the initial state.
struct Record {
  std::string name;
  std::vector<std::filesystem::path> files;
  /// The .stp that lists it, and its place among the records there; empty for a file on its own.
  std::filesystem::path procedure;
  size_t index = 0;
};

struct Suite {
  /// Scripts may `source` only what lies in this folder.
  std::filesystem::path tree;
  std::vector<Record> records;
  std::vector<std::string> notes;
};

/// The tests in a folder, a .sss, a .csv or a .stp. In a folder, the procedures of other operators than `op` are left
/// out. Throws InputError, also if there is no test.
Suite findSuite(const std::filesystem::path& path, const project::Operator& op);

/// The operator that a .stp is for, or that tecs wrote a scenario or a folder of them for. Else empty.
std::string operatorNamedBy(const std::filesystem::path& path);

}  // namespace tecs::scenario

#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace tecs::generators::mtc {

/// What SCADE measured in one run of a test.
struct Record {
  std::string name;
  /// The model's name of the operator that ran.
  std::string root;
  /// What was played, in order. These are paths on the machine that made the record.
  std::vector<std::string> scenarios;
  /// The keys of the points that it met.
  std::set<std::string> met;
};

struct Records {
  std::vector<Record> all;
  /// The names of those that are no run of an operator, such as justifications.
  std::vector<std::string> others;
};

/// Of a .crf. `points` are the keys of all points of the code. Throws InputError, also if the file is about another
/// version of the model.
Records readRecords(const std::filesystem::path& file, const std::set<std::string>& points);

}  // namespace tecs::generators::mtc

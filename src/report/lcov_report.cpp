#include "report/lcov_report.h"

#include <fmt/format.h>

#include <algorithm>

namespace tecs::report {
namespace {

/// Whether each objective is covered, by line.
using Lines = std::map<uint32_t, std::vector<bool>>;

std::string record(std::string path, const Lines& lines) {
  std::ranges::replace(path, '\n', ' ');
  std::string branches;
  std::string counts;
  size_t found = 0;
  size_t hit = 0;
  size_t linesHit = 0;
  for (const auto& [line, covered] : lines) {
    const size_t taken = std::count(covered.begin(), covered.end(), true);
    for (size_t i = 0; i < covered.size(); ++i) {
      const char* count = covered[i] ? "1" : "0";
      // A dash says that the line never ran.
      branches += fmt::format("BRDA:{},0,{},{}\n", line, i, taken == 0 ? "-" : count);
    }
    counts += fmt::format("DA:{},{}\n", line, taken > 0 ? 1 : 0);
    found += covered.size();
    hit += taken;
    linesHit += taken > 0 ? 1 : 0;
  }
  return fmt::format("TN:\nSF:{}\n{}BRF:{}\nBRH:{}\n{}LF:{}\nLH:{}\nend_of_record\n", path, branches, found, hit,
                     counts, lines.size(), linesHit);
}

}  // namespace

std::string lcovReport(const results::Results& results) {
  std::map<std::string, Lines> files;
  for (size_t i = 0; i < results.objectives.size(); ++i) {
    const ir::Location& at = results.instrumented->objectives[i].location;
    const ir::Status status = results.objectives[i].status;
    if (at.file == ir::kNone || status == ir::Status::Unreachable) continue;
    files[results.program().files[at.file].path][at.line].push_back(status == ir::Status::Reached);
  }
  std::string text;
  for (const auto& [path, lines] : files) text += record(std::filesystem::absolute(path).string(), lines);
  return text;
}

}  // namespace tecs::report

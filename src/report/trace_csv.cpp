#include "report/trace_csv.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "support/text.h"

namespace tecs::report {
namespace {

using results::Results;

// Without it, Excel takes the file for the local code page.
constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

/// A spreadsheet would run a cell that starts like a formula, even in quotes. An apostrophe keeps it text.
std::string cellOf(std::string text) {
  std::ranges::replace_if(text, [](unsigned char c) { return c < ' ' && c != '\n'; }, ' ');
  const std::string_view start = trimmed(text).substr(0, 1);
  if (!start.empty() && contains("=+-@", start)) text.insert(0, "'");
  return text.empty() ? "" : '"' + replaced(std::move(text), "\"", "\"\"") + '"';
}

std::string rowOf(std::vector<std::string> cells) {
  for (std::string& cell : cells) cell = cellOf(std::move(cell));
  return fmt::format("{}\r\n", fmt::join(cells, ","));
}

/// Such as `a.c: 3 8; b.c: 12`.
std::string linesOf(const Results& results, const std::set<uint32_t>& objectives) {
  std::map<std::string, std::set<uint32_t>> lines;
  for (const uint32_t objective : objectives) {
    const ir::Location& at = results.instrumented->objectives[objective].location;
    lines[results.fileName(at.file)].insert(at.line);
  }
  std::vector<std::string> files;
  for (const auto& [file, numbers] : lines) files.push_back(fmt::format("{}: {}", file, fmt::join(numbers, " ")));
  return fmt::format("{}", fmt::join(files, "; "));
}

std::string rowOfRequirement(const Results& results, uint32_t index) {
  const coverage::Requirement& requirement = results.instrumented->requirements[index];
  const results::Standing standing = results::standingOf(results, index);
  const results::Trace::Row& trace = results.trace.rows[index];
  std::vector<std::string> tests;
  for (const uint32_t test : trace.tests) tests.push_back(results.tests[test].file);
  return rowOf({requirement.id, requirement.text,
                requirement.observer.empty() ? requirement.property : "observer " + requirement.observer,
                std::string(standing.word), standing.isVacuous ? "yes" : "no", standing.isExercised ? "yes" : "no",
                fmt::format("{}", fmt::join(tests, "; ")),
                standing.isChecked ? results.properties[standing.property].witness.file : "",
                std::to_string(trace.objectives.size()), linesOf(results, trace.objectives)});
}

}  // namespace

std::string traceCsv(const Results& results) {
  std::string text(kByteOrderMark);
  text += "id,text,property,verdict,vacuous,exercised,tests,witness,objectives,code\r\n";
  for (uint32_t i = 0; i < results.trace.rows.size(); ++i) text += rowOfRequirement(results, i);
  for (const uint32_t index : results.trace.untraced) {
    const results::ObjectiveResult& result = results.objectives[index];
    const std::string test = result.status == ir::Status::Reached ? results.tests[result.test].file : "";
    text += rowOf({"", results.instrumented->objectives[index].text, "", "no requirement", "", "", test, "", "1",
                   linesOf(results, {index})});
  }
  return text;
}

}  // namespace tecs::report

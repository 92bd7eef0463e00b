#include "report/html/requirements.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "report/html/html.h"
#include "report/html/premises.h"
#include "report/html/source.h"
#include "report/html/violation_plot.h"

namespace tecs::report {
namespace {

using ir::Status;
using results::Results;

// The page is for reading. What lies beyond these limits is in trace.csv and report.json.
constexpr size_t kMostTestsInACell = 8;
constexpr size_t kMostLinesOfARequirement = 400;
constexpr size_t kMostUntraced = 1000;

std::string verdictBadge(Status status, std::string_view word, bool isVacuous) {
  const char* style = status == Status::Unreachable || word == "passed" ? "covered" : "undecided";
  return badge(status == Status::Reached ? "failed" : style, word) +
         (isVacuous ? " " + badge("undecided", "vacuous") : "");
}

std::string testLink(const Results& results, uint32_t test) {
  const std::string name = std::filesystem::path(results.tests[test].file).stem();
  return fmt::format(R"(<a href="#t{}">{}</a>)", test, escaped(name));
}

/// The witness with its plot, the proof, or what was tried.
std::string evidenceOn(const Results& results, uint32_t property) {
  const results::PropertyResult& result = results.properties[property];
  if (result.status != Status::Reached) {
    const bool isVacuous = results::isVacuous(results, property);
    return (isVacuous ? notice("undecided", "It holds only because its condition never arises.") : "") +
           prose(result.reason) + premisesOf(result);
  }
  const results::SuiteTest& witness = result.witness;
  return fmt::format("{} <small>{}</small>{}",
                     witness.generated() ? fileLink(witness.file, code(witness.file)) : code(witness.file),
                     counted(witness.test.cycles(), "cycle"), violationPlot(results, property));
}

std::string situationRow(const Results& results, uint32_t index) {
  const results::SituationResult& result = results.situations[index];
  std::string detail = result.status == Status::Reached
                           ? fmt::format("{}, cycle {}", testLink(results, result.test), result.cycle)
                           : "<small>" + prose(result.reason) + "</small>" + premisesOf(result);
  if (result.longestWait != 0) {
    detail.insert(0, fmt::format("The longest wait in a test is {}, in {}.<br>", counted(result.longestWait, "cycle"),
                                 testLink(results, result.test)));
  }
  const std::string_view word = results::objectiveWord(result.status);
  return tableRow({badge(word, word), escaped(results.instrumented->situations[index].text), detail});
}

std::string linesOf(const Results& results, const std::set<uint32_t>& objectives) {
  std::map<uint32_t, std::map<uint32_t, uint32_t>> firstByLine;
  for (const uint32_t objective : objectives) {
    const ir::Location& at = results.instrumented->objectives[objective].location;
    firstByLine[at.file].try_emplace(at.line, objective);
  }
  std::string rows;
  size_t shown = 0;
  for (const auto& [file, lines] : firstByLine) {
    std::string links;
    for (const auto& [line, objective] : lines) {
      if (++shown <= kMostLinesOfARequirement) links += fmt::format(R"(<a href="#o{}">{}</a> )", objective, line);
    }
    if (!links.empty()) rows += tableRow({code(results.fileName(file)), links});
  }
  if (shown > kMostLinesOfARequirement) rows += tableRow({"", "and more, which trace.csv lists"});
  return table({"Code that its tests reach", "Lines"}, rows);
}

std::string matrixRow(const Results& results, uint32_t index, const results::Standing& standing) {
  const coverage::Requirement& requirement = results.instrumented->requirements[index];
  const results::Trace::Row& trace = results.trace.rows[index];
  if (!standing.isChecked)
    return tableRow(
        {escaped(requirement.id), escaped(requirement.text), badge("undecided", standing.word), "", "", ""});
  std::string tests = standing.isExercised ? "" : badge("undecided", "not exercised") + " ";
  for (size_t i = 0; i < std::min(trace.tests.size(), kMostTestsInACell); ++i)
    tests += testLink(results, trace.tests[i]) + "<br>";
  if (trace.tests.size() > kMostTestsInACell)
    tests += fmt::format("and {} more", trace.tests.size() - kMostTestsInACell);
  const std::string check =
      requirement.observer.empty() ? code(requirement.property) : "observer " + code(requirement.observer);
  return tableRow({fmt::format(R"(<a href="#req{}">{}</a>)", index, escaped(requirement.id)),
                   escaped(requirement.text) + "<br>" + check,
                   verdictBadge(standing.status, standing.word, standing.isVacuous), tests,
                   fmt::format("{} of {}", standing.metSituations, standing.situations.size()),
                   std::to_string(trace.objectives.size())});
}

std::string detailsOf(const Results& results, uint32_t index, const results::Standing& standing) {
  const coverage::CheckedRequirement& requirement = results.instrumented->requirements[index];
  std::string properties;
  for (const uint32_t property : requirement.properties) {
    properties += tableRow(
        {code(results.instrumented->properties[property].text) + "<div>" + evidenceOn(results, property) + "</div>"});
  }
  std::string situations;
  for (const uint32_t situation : standing.situations) situations += situationRow(results, situation);
  return fold(escaped(requirement.id) + " " + verdictBadge(standing.status, standing.word, standing.isVacuous),
              table({"Property and evidence"}, properties) +
                  table({"Status", "Situation", "Test or reason"}, situations) +
                  linesOf(results, results.trace.rows[index].objectives),
              fmt::format("id=req{}{}", index, standing.status == Status::Reached ? " open" : ""));
}

std::string untracedCode(const Results& results) {
  const std::vector<uint32_t>& untraced = results.trace.untraced;
  if (untraced.empty()) return "<p>The tests of the requirements reach every objective that is not unreachable.</p>";
  std::string rows;
  for (size_t i = 0; i < std::min(untraced.size(), kMostUntraced); ++i) {
    const coverage::Objective& objective = results.instrumented->objectives[untraced[i]];
    rows += tableRow({sourceLink(results, objective.location.file, objective.location.line),
                      fmt::format(R"(<a href="#o{}">{}</a>)", untraced[i], escaped(objective.label))});
  }
  if (untraced.size() > kMostUntraced) rows += tableRow({"", "and more, which trace.csv lists"});
  return fold(
      fmt::format("No requirement's test reaches {} <small>A requirement may be missing, or the code may not be "
                  "needed.</small>",
                  counted(untraced.size(), "objective")),
      table({"Where", "Objective"}, rows), "id=untraced");
}

}  // namespace

std::string requirementsSection(const Results& results) {
  if (results.trace.rows.empty()) return "";
  std::string rows;
  std::string details;
  for (uint32_t i = 0; i < results.trace.rows.size(); ++i) {
    const results::Standing standing = results::standingOf(results, i);
    rows += matrixRow(results, i, standing);
    if (standing.isChecked) details += detailsOf(results, i, standing);
  }
  return "<p class=soft>For a spreadsheet, this matrix is also in " + fileLink("trace.csv", code("trace.csv")) +
         ".</p>" + table({"Id", "Requirement", "Verdict", "Tests", "Situations met", "Objectives met"}, rows) +
         details + untracedCode(results);
}

std::string goalsSection(const Results& results) {
  std::string rows;
  for (uint32_t i = 0; i < results.situations.size(); ++i) {
    if (results.instrumented->situations[i].kind == coverage::Situation::Kind::Goal) rows += situationRow(results, i);
  }
  return table({"Status", "Goal", "Test or reason"}, rows);
}

std::string propertiesSection(const Results& results) {
  std::string rows;
  for (uint32_t i = 0; i < results.properties.size(); ++i) {
    const coverage::Property& property = results.instrumented->properties[i];
    const Status status = results.properties[i].status;
    if (!property.requirement.empty()) continue;
    rows += tableRow({verdictBadge(status, results::propertyWord(status), results::isVacuous(results, i)),
                      code(property.text), evidenceOn(results, i)});
  }
  return table({"Verdict", "Property", "Witness or reason"}, rows);
}

}  // namespace tecs::report

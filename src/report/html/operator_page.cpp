#include "report/html/operator_page.h"

#include <algorithm>
#include <future>

#include "report/html/causes.h"
#include "report/html/changes.h"
#include "report/html/errors.h"
#include "report/html/html.h"
#include "report/html/machines.h"
#include "report/html/mcdc.h"
#include "report/html/objectives.h"
#include "report/html/premises.h"
#include "report/html/requirements.h"
#include "report/html/source.h"
#include "report/html/tests.h"

namespace tecs::report {
namespace {

using results::Results;

constexpr size_t kMostFailuresOfARecord = 50;

std::string witnessLink(const results::SuiteTest& witness) {
  if (witness.file.empty()) return "";
  return fmt::format("{} <small>{}</small>",
                     witness.generated() ? fileLink(witness.file, code(witness.file)) : code(witness.file),
                     counted(witness.test.cycles(), "cycle"));
}

std::string summary(const Results& results) {
  std::string html = fmt::format("<p class=soft>{}, tecs {}, {:.1f} s</p>", code(results.op->name),
                                 escaped(results.version), results.seconds);
  if (results.interrupted) html += notice("undecided", "The run was interrupted. This is what it had found.");
  if (results.isReplay)
    html += notice("unreachable", "Only existing tests were run. Nothing was searched for or proved.");
  const auto failed = static_cast<size_t>(std::ranges::count(results.records, false, &results::RecordResult::passed));
  if (failed != 0) html += notice("failed", counted(failed, "replayed test") + " failed.");
  if (results.violatedProperties() != 0)
    html += notice("failed", fmt::format("Violated properties: {}.", results.violatedProperties()));
  html += relianceNotices(results.reliance());
  uint64_t cycles = 0;
  for (const results::SuiteTest& test : results.tests) cycles += test.test.cycles();
  return html + cards(results.tally(), results.tests.size(), cycles, results.findings.size());
}

std::string criteria(const Results& results) {
  std::vector<std::pair<std::string, results::Tally>> tallies;
  for (const std::string& name : coverage::criterionNames())
    tallies.emplace_back(name, results.tally(static_cast<coverage::Criterion>(tallies.size())));
  return criteriaTable(results.tally(), tallies);
}

std::string findings(const Results& results) {
  std::string rows;
  for (const results::Finding& finding : results.findings) {
    std::string remarks = finding.confirmed ? "A sanitizer build confirms it." : "Not confirmed by a sanitizer build.";
    if (finding.extremeInputs) remarks += " It needs extreme inputs.";
    if (!finding.suggestion.empty()) remarks += " This assumption rules the witness out: " + code(finding.suggestion);
    rows +=
        tableRow({badge("failed", nameOf(finding.fault.kind)),
                  sourceLink(results, finding.fault.file, finding.fault.line), witnessLink(finding.witness), remarks});
  }
  return table({"Kind", "Where", "Witness", "Remarks"}, rows);
}

std::string failuresOf(const results::RecordResult& record) {
  std::string html = escaped(record.error);
  for (size_t i = 0; i < std::min(record.failures.size(), kMostFailuresOfARecord); ++i) {
    const results::Failure& failure = record.failures[i];
    html += fmt::format("<div>{}:{}, cycle {}: {}</div>", escaped(failure.file), failure.line, failure.cycle,
                        failure.name.empty() ? escaped(failure.message)
                                             : fmt::format("{} is {}, expected {}", code(failure.name),
                                                           code(failure.actual), code(failure.expected)));
  }
  if (record.failures.size() > kMostFailuresOfARecord)
    html += fmt::format("<small>and {} more</small>", record.failures.size() - kMostFailuresOfARecord);
  return html;
}

std::string checks(const Results& results) {
  std::string rows;
  for (const results::RecordResult& record : results.records) {
    rows += tableRow({record.passed() ? badge("covered", "passed") : badge("failed", "failed"), code(record.name),
                      counted(record.cycles, "cycle") + ", " + counted(record.checks, "check"), failuresOf(record)});
  }
  return table({"Verdict", "Test", "Size", "Failures"}, rows);
}

/// Which suite covers what, where the user's tests and generated ones meet.
std::string suites(const Results& results) {
  if (std::ranges::all_of(results.tests, &results::SuiteTest::generated)) return "";
  std::string rows;
  for (const auto& [suite, number] : results.coveredBySuite())
    rows += tableRow({suite.empty() ? "written by this run" : code(suite), counted(number, "objective")});
  return table({"Suite", "First to cover"}, rows);
}

std::string justifications(const Results& results) {
  std::string rows;
  for (const results::Justification& each : results.justifications) {
    rows += tableRow(
        {each.stale.empty() ? badge("undecided", "justified") : badge("failed", "stale") + "<br>" + escaped(each.stale),
         code(each.id), escaped(each.reviewer), escaped(each.reason)});
  }
  if (rows.empty()) return "";
  return "<p class=soft>These are reviewers' words, not proofs. They change no verdict and no count.</p>" +
         table({"Status", "Objective or cause", "Reviewer", "Reason"}, rows);
}

std::string run(const Results& results) {
  std::string html =
      "<p><b>Covered</b>: a test reaches the objective. <b>Unreachable</b>: proved for every input sequence of any "
      "length, given what the proof is said to rest on. A run ends at its first run-time error. <b>Undecided</b>: "
      "neither. Expected outputs are what this code does today: they catch regressions, and only properties catch a "
      "wrong design. Only the criterion model is SCADE's own coverage measure, and tecs is not a qualified tool.</p>";
  std::string rows = tableRow({"version", escaped(results.version)});
  for (const auto& [flag, values] : results.options) {
    std::string cell;
    for (const std::string& value : values) cell += code(value) + "<br>";
    rows += tableRow({code("--" + flag), cell});
  }
  for (const std::string& note : results.notes) rows += tableRow({"note", escaped(note)});
  html += table({"Setting", "Value"}, rows);
  rows.clear();
  for (const auto& [file, hash] : results.inputHashes) rows += tableRow({code(file), code(hash)});
  return html + fold(counted(results.inputHashes.size(), "file") + " read", table({"File", "SHA-256"}, rows));
}

}  // namespace

std::string operatorPage(const Results& results) {
  auto machines = std::async(std::launch::async, machinesSection, std::cref(results));
  Anchors anchors;
  std::string tests = testsSection(results, anchors);
  std::string source = sourceSection(results);
  return page(results.op->modelName.empty() ? results.op->name : results.op->modelName, summary(results),
              {{"causes", "Dead logic", causesSection(results)},
               {"criteria", "Criteria", criteria(results)},
               {"checks", "Replayed tests", checks(results)},
               {"suites", "Suites", suites(results)},
               {"changes", "Changes", changesSection(results)},
               {"requirements", "Requirements", requirementsSection(results)},
               {"properties", "Properties", propertiesSection(results)},
               {"goals", "Goals", goalsSection(results)},
               {"findings", "Run-time errors", findings(results)},
               {"errors", "Places of errors", errorsSection(results)},
               {"guesses", "Guesses", guessesSection(results.reliance())},
               {"machines", "State machines", machines.get()},
               {"objectives", "Operators", objectivesSection(results, anchors)},
               {"mcdc", "MC/DC", mcdcSection(results, anchors)},
               {"tests", "Tests", std::move(tests)},
               {"justifications", "Justifications", justifications(results)},
               {"environment", "Environment", environmentSection(*results.op)},
               {"source", "Source", std::move(source)},
               {"run", "About this run", run(results)}});
}

}  // namespace tecs::report

#include "pipeline/test_files.h"

#include <fmt/format.h>

#include "native/test_program.h"
#include "pipeline/requirements.h"
#include "report/xml_reports.h"
#include "scenario/calibrations.h"
#include "scenario/writer.h"

namespace tecs::pipeline {
namespace {

namespace fs = std::filesystem;
using scenario::ScenarioStyle;

constexpr size_t kMostNotesInACycle = 40;

/// For each test: a comment on each objective, in the cycle that is the first to cover it.
std::vector<ScenarioStyle> stylesOfTests(const results::Results& results) {
  const ScenarioStyle plain{.heading = {"Expected outputs are what the code does today, not what it should do."}};
  std::vector<ScenarioStyle> styles(results.tests.size(), plain);
  for (size_t i = 0; i < results.objectives.size(); ++i) {
    const coverage::Objective& objective = results.instrumented->objectives[i];
    const results::ObjectiveResult& result = results.objectives[i];
    if (result.status != ir::Status::Reached) continue;
    std::vector<std::string>& notes = styles[result.test].notes[result.cycle];
    if (notes.size() < kMostNotesInACycle) {
      const std::string place = results.place(objective.location.file, objective.location.line);
      notes.push_back(fmt::format("{} {}: {}", nameOf(objective.kind), place, objective.text));
    } else if (notes.size() == kMostNotesInACycle) {
      notes.emplace_back("and more, which the report lists");
    }
  }
  noteSituations(results, styles);
  return styles;
}

void addTestProgram(OutputFolder& folder, const results::Results& results, double tolerance) {
  std::vector<native::NamedTest> tests;
  for (const results::SuiteTest& test : results.tests) {
    if (!test.generated()) continue;
    tests.push_back({fs::path(test.file).stem(), test.test});
    for (const scenario::Calibration& calibration : scenario::calibrationsOf(results.program(), test.test))
      tests.back().calibrations.push_back(calibration.text());
  }
  for (const auto& [name, text] : native::testProgram(*results.op, tests, tolerance)) folder.add("c/" + name, text);
}

}  // namespace

void addTestFiles(OutputFolder& folder, const results::Results& results, const Settings& settings,
                  concrete::Runner& runner) {
  const auto add = [&](const results::SuiteTest& test, ScenarioStyle style, bool alsoAsCsv = false) {
    if (!test.generated()) return;
    style.tolerance = settings.tolerance;
    style.wholeValues = settings.wholeValues;
    style.heading.insert(style.heading.begin(), results.op->modelName + ", " + fs::path(test.file).stem().string());
    folder.add(test.file, [&](std::ostream& out) { scenario::writeSss(out, test.test, runner, style); });
    if (!alsoAsCsv) return;
    folder.add(fs::path(test.file).replace_extension(".csv"),
               [&](std::ostream& out) { scenario::writeCsv(out, test.test, runner, style); });
  };
  const std::vector<ScenarioStyle> styles = stylesOfTests(results);
  for (size_t i = 0; i < results.tests.size(); ++i)
    add(results.tests[i], styles[i], settings.formats.contains(Format::Csv));
  for (const results::Finding& finding : results.findings) {
    const std::string heading = fmt::format("The last cycle commits {} at {}.", nameOf(finding.fault.kind),
                                            results.place(finding.fault.file, finding.fault.line));
    add(finding.witness, {.heading = {heading}, .endsInFault = true});
  }
  for (size_t i = 0; i < results.properties.size(); ++i) {
    if (results.properties[i].status != ir::Status::Reached) continue;
    add(results.properties[i].witness, {.heading = headingOfWitness(results, static_cast<uint32_t>(i))});
  }
  if (results.testCount() != 0) folder.add("suite.stp", report::stpProcedure(results));
  if (settings.formats.contains(Format::C)) addTestProgram(folder, results, settings.tolerance);
}

}  // namespace tecs::pipeline

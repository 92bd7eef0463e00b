#include "pipeline/test_files.h"

#include <fmt/format.h>

#include <algorithm>

#include "native/test_program.h"
#include "pipeline/extension.h"
#include "pipeline/purposes.h"
#include "pipeline/requirements.h"
#include "report/xml_reports.h"
#include "scenario/calibrations.h"
#include "scenario/writer.h"

namespace tecs::pipeline {
namespace {

namespace fs = std::filesystem;
using scenario::ScenarioStyle;

void addTestProgram(OutputFolder& folder, const results::Results& results, double tolerance) {
  std::vector<native::NamedTest> tests;
  for (const results::SuiteTest& test : results.tests) {
    if (!test.isInOutputFolder()) continue;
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
    style.heading.insert(style.heading.begin(), scenario::titleOf(results.op->modelName, test.file));
    folder.add(test.file, [&](std::ostream& out) { scenario::writeSss(out, test.test, runner, style); });
    if (!alsoAsCsv) return;
    folder.add(fs::path(test.file).replace_extension(".csv"),
               [&](std::ostream& out) { scenario::writeCsv(out, test.test, runner, style); });
  };
  std::vector<ScenarioStyle> styles = stylesOfTests(results);
  noteSituations(results, styles);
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
  addKeptFiles(folder, results);
  if (std::ranges::any_of(results.tests, &results::SuiteTest::isInOutputFolder))
    folder.add("suite.stp", report::stpProcedure(results));
  if (settings.formats.contains(Format::C)) addTestProgram(folder, results, settings.tolerance);
}

}  // namespace tecs::pipeline

#include "cli/run.h"

#include <fmt/format.h>

#include <algorithm>

#include "cli/findings.h"
#include "minimize/minimize.h"
#include "native/test_program.h"
#include "report/html/pages.h"
#include "report/reports.h"
#include "results/justifications.h"
#include "support/error.h"
#include "support/files.h"
#include "support/text.h"
#include "support/version.h"

namespace tecs::cli {

namespace {

// The parts of the time left that the engine leaves, and that the minimizer leaves.
constexpr double kAfterEngine = 0.1;
constexpr double kAfterMinimizer = 0.4;
constexpr double kLeastSecondsAfterEngine = 1;
constexpr size_t kMostNotesInACycle = 40;

void writeTestProgram(OutputFolder& folder, const results::Results& results) {
  std::vector<native::NamedTest> tests;
  for (const results::SuiteTest& test : results.tests) {
    if (test.generated()) tests.push_back({std::filesystem::path(test.file).stem(), test.test});
  }
  for (const auto& [name, text] : native::testProgram(*results.op, tests)) folder.add("c/" + name, text);
}

}  // namespace

Run::Run(const Options& options, project::Operator op, double secondsToLoad)
    : options(options),
      op(std::move(op)),
      instrumented(coverage::instrument(this->op, options.request())),
      results{.op = &this->op, .instrumented = &instrumented, .executable = concrete::compile(instrumented.program)},
      runner_(results.executable),
      native_(this->op),
      objectiveOfProbe_(instrumented.program.probeCount, ir::kNone) {
  results.objectives.resize(instrumented.objectives.size());
  for (size_t i = 0; i < results.objectives.size(); ++i)
    results.objectives[i].reason = instrumented.objectives[i].untraced;
  results.properties.resize(instrumented.properties.size());
  results.notes = this->op.notes;
  results.version = kVersion;
  results.options = options.given;
  results.stageSeconds = {{"load", results.seconds = secondsToLoad}};
  for (uint32_t i = 0; i < instrumented.objectives.size(); ++i) objectiveOfProbe_[instrumented.objectives[i].probe] = i;
  const std::filesystem::path folder = std::filesystem::weakly_canonical(options.project.folder);
  for (const std::filesystem::path& file : this->op.build.filesRead)
    results.inputHashes[file.lexically_relative(folder)] = sha256(readFile(file));
  if (const auto file = options.justificationsFile(); !file.empty())
    justifications_ = results::readJustifications(file, this->op);
  endStage("instrument");
}

void Run::endStage(const std::string& name) {
  results.stageSeconds.emplace_back(name, stage_.seconds());
  results.seconds += results.stageSeconds.back().second;
  stage_ = {};
}

engine::Task Run::task() {
  const double left = options.deadline.secondsLeft();
  engine::Task task{.program = &instrumented.program,
                    .compact = !options.noMinimize,
                    .maxCycles = options.maxCycles,
                    .jobs = options.jobs,
                    .seed = options.seed,
                    .deadline = options.deadline.capped(
                        left - std::min(left / 3, std::max(left * kAfterEngine, kLeastSecondsAfterEngine)))};
  for (size_t i = 0; i < results.objectives.size(); ++i) {
    if (results.objectives[i].status == ir::Status::Undecided && instrumented.objectives[i].probe != ir::kNone &&
        instrumented.objectives[i].untraced.empty())
      task.goals.push_back(instrumented.objectives[i].probe);
  }
  for (const coverage::Property& property : instrumented.properties) task.violations.push_back(property.violation);
  for (const results::SuiteTest& test : results.tests) {
    if (!test.test.steps.empty()) task.seeds.push_back(test.test);
  }
  return task;
}

void Run::addTest(results::SuiteTest test) {
  if (test.file.empty()) test.file = fmt::format("tests/test_{:03}.sss", results.testCount() + 1);
  uint64_t cycle = 0;
  runner_.reset();
  concrete::play(runner_, test.test.steps, [&](size_t, uint32_t) {
    ++cycle;
    for (const ir::ProbeId probe : runner_.hits()) {
      if (!test.generated()) noteViolation(probe, test);
      if (objectiveOfProbe_[probe] == ir::kNone) continue;
      results::ObjectiveResult& result = results.objectives[objectiveOfProbe_[probe]];
      if (result.status == ir::Status::Unreachable)
        throw InternalError("a test meets '" + instrumented.objectives[objectiveOfProbe_[probe]].text +
                            "', which was proved unreachable");
      if (result.status != ir::Status::Reached)
        result = {ir::Status::Reached, static_cast<uint32_t>(results.tests.size()), cycle, "", result.seconds};
    }
  });
  results.tests.push_back(std::move(test));
}

void Run::noteViolation(ir::ProbeId probe, const results::SuiteTest& test) {
  for (size_t i = 0; i < results.properties.size(); ++i) {
    if (instrumented.properties[i].violation == probe && results.properties[i].status != ir::Status::Reached)
      results.properties[i] = {ir::Status::Reached, "", test};
  }
}

void Run::addFinding(const ir::Fault& fault, results::SuiteTest witness) {
  const bool confirmed = !options.deadline.expired() && native_.confirms(witness.test, fault);
  results.findings.push_back({fault, std::move(witness), confirmed});
}

void Run::adoptProperties(engine::Outcome& outcome) {
  for (size_t i = 0; i < results.properties.size(); ++i) {
    const ir::ProbeId probe = instrumented.properties[i].violation;
    results::PropertyResult& result = results.properties[i];
    if (outcome.verdicts[probe].status == ir::Status::Reached) {
      const std::string file = fmt::format("findings/property_{:03}.sss", i + 1);
      result = {
          ir::Status::Reached,
          "",
          {file, minimize::shrinkWitness(runner_, outcome.violationWitnesses.at(probe), {{probe}}, options.deadline)}};
    } else if (result.status != ir::Status::Reached) {
      result = {
          outcome.verdicts[probe].status == ir::Status::Unreachable ? ir::Status::Unreachable : ir::Status::Undecided,
          outcome.verdicts[probe].reason};
    }
  }
}

void Run::adopt(const engine::Task& task, engine::Outcome outcome) {
  const double start = results.seconds;
  endStage("engine");
  for (const ir::ProbeId probe : task.goals) {
    const ir::Verdict& verdict = outcome.verdicts[probe];
    results::ObjectiveResult& result = results.objectives[objectiveOfProbe_[probe]];
    result = {.reason = verdict.reason, .seconds = start + verdict.seconds};
    if (verdict.status == ir::Status::Reached)
      result.reason = "The search met it, but no test repeats that from the initial state.";
    if (verdict.status == ir::Status::Unreachable) result.status = ir::Status::Unreachable;
  }
  results.statistics.merge(outcome.statistics);
  for (const auto& [fault, witness] : outcome.faultWitnesses) {
    if (!options.deadline.expired()) native_.prepareFor(fault);
  }
  const minimize::Effort effort{options.maxCycles,
                                options.deadline.capped(options.deadline.secondsLeft() * (1 - kAfterMinimizer))};
  if (!options.noMinimize)
    outcome.tests = minimize::minimize(results.executable, std::move(outcome.tests), task.goals, effort);
  for (ir::Test& test : outcome.tests) addTest({.test = std::move(test)});
  // An operator without a single decision still has outputs to check.
  if (const ir::Test plain{{{}}}; results.tests.empty() && (runner_.reset(), runner_.cycle().completed()))
    addTest({.test = plain});
  endStage("minimize");
  adoptProperties(outcome);
  results.findings = findingsFrom(outcome.faultWitnesses, runner_, native_, options.deadline);
  endStage("findings");
}

void Run::checkNatively() {
  for (const results::SuiteTest& test : results.tests) {
    if (!test.test.steps.empty()) native_.check(test.test, runner_);
  }
  for (const results::PropertyResult& property : results.properties) {
    if (property.status == ir::Status::Reached) native_.check(property.witness.test, runner_);
  }
  endStage("native replay");
}

void Run::writeTest(OutputFolder& folder, const results::SuiteTest& test, scenario::ScenarioStyle style) {
  if (!test.generated()) return;
  style.heading.insert(style.heading.begin(), op.modelName + ", " + std::filesystem::path(test.file).stem().string());
  folder.add(test.file, [&](std::ostream& out) { scenario::writeSss(out, test.test, runner_, style); });
  if (!options.wants("csv") || !test.file.starts_with("tests/")) return;
  folder.add(std::filesystem::path(test.file).replace_extension(".csv"),
             [&](std::ostream& out) { scenario::writeCsv(out, test.test, runner_, style); });
}

void Run::write(OutputFolder& folder) {
  results::justify(results, justifications_);
  std::vector<scenario::ScenarioStyle> styles(
      results.tests.size(), {{"Expected outputs are what the code does today, not what it should do."}});
  for (size_t i = 0; i < results.objectives.size(); ++i) {
    const coverage::Objective& objective = instrumented.objectives[i];
    if (results.objectives[i].status != ir::Status::Reached) continue;
    std::vector<std::string>& notes = styles[results.objectives[i].test].notes[results.objectives[i].cycle];
    if (notes.size() == kMostNotesInACycle) notes.emplace_back("and more, which the report lists");
    if (notes.size() < kMostNotesInACycle)
      notes.push_back(fmt::format("{} {}: {}", nameOf(objective.kind),
                                  results.place(objective.location.file, objective.location.line), objective.text));
  }
  for (size_t i = 0; i < results.tests.size(); ++i) writeTest(folder, results.tests[i], styles[i]);
  for (const results::Finding& finding : results.findings) {
    writeTest(folder, finding.witness,
              {.heading = {fmt::format("The last cycle commits {} at {}.", nameOf(finding.fault.kind),
                                       results.place(finding.fault.file, finding.fault.line))},
               .endsInFault = true});
  }
  for (size_t i = 0; i < results.properties.size(); ++i) {
    if (results.properties[i].status == ir::Status::Reached)
      writeTest(folder, results.properties[i].witness,
                {{"The last cycle violates " + instrumented.properties[i].text}});
  }
  if (results.testCount() != 0) folder.add("suite.stp", report::stpProcedure(results));
  if (options.wants("c")) writeTestProgram(folder, results);
  folder.add("coverage.info", report::lcovReport(results));
  results.interrupted = Deadline::interrupted();
  endStage("write");
  folder.add("report.html", report::operatorPage(results));
  folder.add("report.json", report::jsonReport(results));
}

ExitStatus Run::status() const {
  const bool recordFailed = !std::ranges::all_of(results.records, &results::RecordResult::passed);
  const bool failed = recordFailed || results.violatedProperties() != 0 ||
                      results.tally().percentDecided() < options.failUnder ||
                      (options.failOnFindings && !results.findings.empty());
  return failed ? kCheckFailed : kDone;
}

}  // namespace tecs::cli

#include "pipeline/run.h"

#include <fmt/format.h>

#include <algorithm>

#include "causes/causes.h"
#include "certificate/certificate.h"
#include "coverage/labels/labels.h"
#include "minimize/focus.h"
#include "minimize/minimize.h"
#include "pipeline/confirmation.h"
#include "pipeline/error_verdicts.h"
#include "pipeline/extension.h"
#include "pipeline/findings.h"
#include "pipeline/purposes.h"
#include "pipeline/requirements.h"
#include "pipeline/test_files.h"
#include "report/html/operator_page.h"
#include "report/json_report.h"
#include "report/lcov_report.h"
#include "report/trace_csv.h"
#include "requirements/exercising.h"
#include "requirements/tracing.h"
#include "results/justifications.h"
#include "results/mcdc.h"
#include "results/text_file.h"
#include "support/error.h"
#include "support/files.h"
#include "support/text.h"
#include "support/version.h"

namespace tecs::pipeline {
namespace {

// The engine leaves this part of its time to the later stages. Of a short time it leaves a second, or up to a third.
constexpr double kShareAfterEngine = 0.1;
constexpr double kLeastSecondsAfterEngine = 1;
constexpr double kLargestShareAfterEngine = 1.0 / 3;
// With this many cells a cycle takes milliseconds, and each later stage runs the whole suite again.
constexpr size_t kCellsOfASlowProgram = 500'000;
constexpr double kShareAfterEngineIfSlow = 0.2;
// The minimizer leaves this part of what remains to the witnesses and the native replay.
constexpr double kShareAfterMinimizer = 0.4;
// The search for causes may take this part of what then remains, and leaves the rest to the reports.
constexpr double kShareOfCauses = 0.6;
// Before it, this part goes to shortening the tests of the requirements.
constexpr double kShareOfRequirements = 0.3;

// Where proofs have to be made again without guesses, that gets some seconds, within these parts of the engine's time.
constexpr double kSecondsToConfirm = 45;
constexpr double kLeastShareToConfirm = 0.15;
constexpr double kLargestShareToConfirm = 0.3;

coverage::Request requestOf(const Settings& settings) {
  return {settings.criteria,     settings.assumptions, settings.properties,
          settings.requirements, settings.goals,       settings.proveErrors};
}

Deadline deadlineOfEngine(const Deadline& ofRun, const ir::Program& program) {
  const double left = ofRun.secondsLeft();
  const bool isSlow = program.initialMemory.size() > kCellsOfASlowProgram;
  const double wanted =
      std::max(left * (isSlow ? kShareAfterEngineIfSlow : kShareAfterEngine), kLeastSecondsAfterEngine);
  return ofRun.capped(left - std::min(wanted, left * kLargestShareAfterEngine));
}

Deadline deadlineBeforeConfirming(const Deadline& ofEngine) {
  const double left = ofEngine.secondsLeft();
  return ofEngine.capped(left *
                         (1 - std::clamp(kSecondsToConfirm / left, kLeastShareToConfirm, kLargestShareToConfirm)));
}

}  // namespace

std::shared_ptr<Run::Kept> Run::instrumented(project::Operator op, const Settings& settings) {
  auto kept = std::make_shared<Kept>();
  kept->op = std::move(op);
  kept->instrumented = coverage::instrument(kept->op, requestOf(settings));
  kept->results.op = &kept->op;
  kept->results.instrumented = &kept->instrumented;
  kept->results.executable = concrete::compile(kept->instrumented.program);
  return kept;
}

Run::Run(project::Operator op, Settings settings, const Attempt& attempt, Listener listener)
    : settings_(std::move(settings)),
      attempt_(attempt),
      listener_(std::move(listener)),
      kept_(instrumented(std::move(op), settings_)),
      objectiveOfProbe_(instrumented_.program.probeCount, ir::kNone) {
  for (uint32_t i = 0; i < instrumented_.objectives.size(); ++i) {
    objectiveOfProbe_[instrumented_.objectives[i].probe] = i;
    results_.objectives.emplace_back().reason = instrumented_.objectives[i].untraced;
  }
  results_.properties.resize(instrumented_.properties.size());
  results_.situations.resize(instrumented_.situations.size());
  results_.notes = op_.notes;
  for (const std::string& note : instrumented_.notes) addNote(note);
  results_.version = kVersion;
  results_.options = settings_.shownOptions;
  results_.seconds = secondsToLoad_;
  results_.stageSeconds = {{"load", secondsToLoad_}};
  const std::filesystem::path folder = std::filesystem::weakly_canonical(settings_.code.folder);
  for (const std::filesystem::path& file : op_.build.filesRead)
    results_.inputHashes[file.lexically_relative(folder)] = sha256(readFile(file));
  if (!settings_.justifications.empty()) {
    justifications_ = results::readJustifications(settings_.justifications, op_);
    noteEncodingOf({settings_.justifications});
  }
  endStage("instrument");
  listener_.loaded();
}

void Run::endStage(const std::string& name) {
  results_.stageSeconds.emplace_back(name, stage_.seconds());
  results_.seconds += results_.stageSeconds.back().second;
  stage_ = {};
}

void Run::claimFolder(const std::filesystem::path& folder) { folder_.emplace(folder); }

void Run::markAsReplay() {
  results_.isReplay = true;
  for (results::ObjectiveResult& result : results_.objectives) result.reason = "No test of the suite meets it.";
  for (results::PropertyResult& result : results_.properties) result.reason = "No test of the suite violates it.";
  for (results::SituationResult& result : results_.situations) result.reason = "No test of the suite meets it.";
}

UserSuite Run::addUserSuite(const std::filesystem::path& path) {
  std::optional<RecordedSuite> recorded;
  if (RecordedSuite::isOne(path)) recorded.emplace(path, op_, instrumented_);
  UserSuite suite{path, recorded ? recorded->toReplay() : scenario::findSuite(path, op_)};
  if (!suite.files.records.empty())
    suite.tests = scenario::replaySuite(suite.files, runner_, instrumented_.properties, deadline());
  for (const std::string& note : suite.files.notes) addNote(note);
  std::set<std::filesystem::path> files;
  for (const scenario::Replayed& test : suite.tests) {
    files.insert(test.filesRead.begin(), test.filesRead.end());
    if (!test.record.procedure.empty()) files.insert(test.record.procedure);
    for (const std::string& note : test.notes) {
      if (std::ranges::count(results_.notes, note) == 0) addNote(note);
    }
    results_.records.push_back(test.verdict);
    addTest({test.record.name, test.test, path.string()});
  }
  if (recorded) addRecordedCoverage(*recorded, suite);
  noteEncodingOf(files);
  endStage("replay");
  return suite;
}

void Run::addRecordedCoverage(const RecordedSuite& recorded, UserSuite& suite) {
  for (std::string& note : recorded.compareWith(suite.tests, runner_)) addNote(std::move(note));
  if (recorded.withoutScenarios().empty()) return;
  const size_t replayed = results_.tally().covered;
  for (const RecordedSuite::Test& test : recorded.withoutScenarios()) {
    for (const ir::ProbeId probe : test.probes) noteCoverage(probe, 0);
    results_.tests.push_back({.file = test.name, .suite = suite.path.string(), .objectives = test.probes.size()});
    suite.tests.push_back({.record = {test.name}});
  }
  addNote(fmt::format(
      "tecs could not replay {} of {}, since it did not find their scenarios or they test another operator. So it "
      "counts {} as covered on SCADE's word alone, with the cycle 0.",
      counted(recorded.withoutScenarios().size(), "record"), suite.path.string(),
      counted(results_.tally().covered - replayed, "point")));
}

void Run::extend(const UserSuite& suite) {
  keepInPlace(suite, settings_.out, results_.tests);
  const auto hasFailed = [](const scenario::Replayed& test) { return !test.verdict.passed(); };
  if (std::ranges::any_of(suite.tests, hasFailed)) {
    addNote(fmt::format(
        "Tests of {} fail, and stay as they are. If the code is right, tecs replay with --update writes copies that "
        "expect today's outputs.",
        suite.path.string()));
  }
  lastTestNumber_ = std::max(lastTestNumber_, lastTestNumberIn(suite));
}

/// One note is enough for a suite that was all saved in the same way.
void Run::noteEncodingOf(const std::set<std::filesystem::path>& files) {
  std::vector<std::string> notes;
  for (const std::filesystem::path& file : files) {
    if (std::string note = results::noteOnEncoding(file); !note.empty()) notes.push_back(std::move(note));
  }
  if (notes.size() > 1) notes[0] += " The same holds for " + counted(notes.size() - 1, "more file") + ".";
  if (!notes.empty()) addNote(notes[0]);
}

engine::Task Run::task() const {
  engine::Task task{.program = &instrumented_.program};
  task.compact = settings_.minimize;
  task.maxCycles = settings_.maxCycles;
  task.jobs = settings_.jobs;
  task.seed = settings_.seed;
  task.certify = settings_.certify;
  task.deadline = deadlineOfEngine(deadline(), instrumented_.program);
  if (hasGuesses(op_, instrumented_)) task.deadline = deadlineBeforeConfirming(task.deadline);
  for (size_t i = 0; i < results_.objectives.size(); ++i) {
    const coverage::Objective& objective = instrumented_.objectives[i];
    const bool hasProbe = objective.probe != ir::kNone && objective.untraced.empty();
    if (hasProbe && results_.objectives[i].status == ir::Status::Undecided) task.goals.push_back(objective.probe);
  }
  for (const coverage::Property& property : instrumented_.properties) task.violations.push_back(property.violation);
  task.faultOfGoal = instrumented_.errorPlaces;
  for (const auto& [probe, fault] : instrumented_.errorPlaces) task.violations.push_back(probe);
  for (const ir::ProbeId probe : requirements::openSituations(results_)) task.violations.push_back(probe);
  for (const results::SuiteTest& test : results_.tests) {
    if (!test.test.steps.empty()) task.seeds.push_back(test.test);
  }
  if (listener_.onVerdict) {
    task.onProgress = [this](const engine::Progress& now) {
      listener_.onVerdict(now.reached, now.unreachable, now.goals - now.reached - now.unreachable);
    };
  }
  return task;
}

void Run::addTest(results::SuiteTest test) {
  if (test.file.empty()) test.file = fmt::format("tests/test_{:03}.sss", nextTestNumber());
  uint64_t cycle = 0;
  std::vector<bool> isMet(objectiveOfProbe_.size());
  runner_.reset();
  concrete::play(runner_, test.test.steps, [&](size_t, uint32_t) {
    ++cycle;
    for (const ir::ProbeId probe : runner_.hits()) {
      if (isMet[probe]) continue;
      isMet[probe] = true;
      if (objectiveOfProbe_[probe] != ir::kNone) ++test.objectives;
      requireNoProofAgainst(probe);
      if (!test.generated()) noteViolation(probe, test);
      noteCoverage(probe, cycle);
    }
  });
  results_.tests.push_back(std::move(test));
}

/// For a probe that a test has hit. This is the last line of defence against a false proof.
void Run::requireNoProofAgainst(ir::ProbeId probe) const {
  const uint32_t objective = objectiveOfProbe_[probe];
  if (objective != ir::kNone && results_.objectives[objective].status == ir::Status::Unreachable)
    throw InternalError("a test meets '" + instrumented_.objectives[objective].text +
                        "', which was proved unreachable");
  for (size_t i = 0; i < results_.properties.size(); ++i) {
    const coverage::Property& property = instrumented_.properties[i];
    if (property.violation == probe && results_.properties[i].status == ir::Status::Unreachable)
      throw InternalError("a test violates '" + property.text + "', which was proved");
  }
}

/// The engine has replayed its own tests, but the minimizer has since changed them.
void Run::checkAgainstProofs() {
  const auto check = [&](const results::SuiteTest& test) {
    runner_.reset();
    concrete::play(runner_, test.test.steps, [&](size_t, uint32_t) {
      for (const ir::ProbeId probe : runner_.hits()) requireNoProofAgainst(probe);
    });
  };
  for (const results::SuiteTest& test : results_.tests) check(test);
  for (const results::Finding& finding : results_.findings) check(finding.witness);
  for (const results::PropertyResult& property : results_.properties) check(property.witness);
}

/// Of the test that is about to be added.
void Run::noteCoverage(ir::ProbeId probe, uint64_t cycle) {
  const uint32_t objective = objectiveOfProbe_[probe];
  if (objective == ir::kNone) return;
  results::ObjectiveResult& result = results_.objectives[objective];
  if (result.status == ir::Status::Reached) return;
  const ir::Verdict covered{.status = ir::Status::Reached, .seconds = result.seconds};
  result = {covered, static_cast<uint32_t>(results_.tests.size()), cycle};
}

void Run::noteViolation(ir::ProbeId probe, const results::SuiteTest& test) {
  for (size_t i = 0; i < results_.properties.size(); ++i) {
    if (instrumented_.properties[i].violation == probe && results_.properties[i].status != ir::Status::Reached)
      results_.properties[i] = {{ir::Status::Reached}, test};
  }
}

void Run::addFinding(const ir::Fault& fault, results::SuiteTest witness) {
  const bool confirmed = !deadline().expired() && native_.confirms(witness.test, fault);
  results_.findings.push_back({fault, std::move(witness), confirmed});
}

void Run::addObjective(coverage::Objective objective, results::ObjectiveResult result) {
  instrumented_.objectives.push_back(std::move(objective));
  results_.objectives.push_back(std::move(result));
}

void Run::adopt(const engine::Task& task, engine::Outcome outcome) {
  engine::Task again = task;
  again.deadline = deadlineOfEngine(deadline(), instrumented_.program);
  results_.proofProgram = confirmProofs(op_, instrumented_, requestOf(settings_), again, outcome);
  adoptVerdicts(task, outcome, results_.seconds);
  results_.statistics.merge(outcome.statistics);
  endStage("engine");
  // The sanitizer builds run in the background while the tests are minimized.
  for (const auto& [fault, witness] : outcome.faultWitnesses) {
    if (!deadline().expired()) native_.prepareFor(fault);
  }
  const engine::Task rest = addTestsOfRequirements(task, outcome);
  adoptTests(rest, std::move(outcome.tests));
  endStage("minimize");
  adoptProperties(outcome);
  results_.findings = findingsFrom(outcome.faultWitnesses, runner_, native_, deadline());
  if (settings_.proveErrors) results_.errors = errorVerdicts(results_, outcome);
  endStage("findings");
}

/// The engine's word is not enough for "covered": only addTest() gives that verdict.
void Run::adoptVerdicts(const engine::Task& task, const engine::Outcome& outcome, double start) {
  for (const ir::ProbeId probe : task.goals) {
    results::ObjectiveResult& result = results_.objectives[objectiveOfProbe_[probe]];
    result = {outcome.verdicts[probe]};
    result.seconds += start;
    if (result.status != ir::Status::Reached) continue;
    result.status = ir::Status::Undecided;
    result.reason = "The search met it, but no test repeats that from the initial state.";
  }
}

/// They come first, as in a suite by hand. Gives the task that is left for the other tests.
engine::Task Run::addTestsOfRequirements(engine::Task task, const engine::Outcome& outcome) {
  adoptSituations(results_, task, outcome);
  const Deadline end = deadline().capped(deadline().secondsLeft() * kShareOfRequirements);
  for (results::SuiteTest& test : requirements::testsForSituations(
           results_, {outcome.violationWitnesses, outcome.tests}, {settings_.maxCycles, end}, nextTestNumber()))
    addTest(std::move(test));
  std::erase_if(task.goals, [&](ir::ProbeId probe) {
    return results_.objectives[objectiveOfProbe_[probe]].status == ir::Status::Reached;
  });
  return task;
}

void Run::adoptTests(const engine::Task& task, std::vector<ir::Test> tests) {
  const Deadline end = deadline().capped(deadline().secondsLeft() * (1 - kShareAfterMinimizer));
  if (settings_.style == Style::Focused) {
    addFocusedTests(task, tests, end);
  } else {
    if (settings_.minimize)
      tests = minimize::minimize(results_.executable, std::move(tests), task.goals, {settings_.maxCycles, end});
    for (ir::Test& test : tests) addTest({.test = std::move(test)});
  }
  // An operator without a single decision still has outputs to check.
  if (results_.tests.empty() && firstCycleCompletes()) addTest({.test = {.steps = {ir::Step()}}});
}

void Run::addFocusedTests(const engine::Task& task, const std::vector<ir::Test>& tests, const Deadline& end) {
  size_t unshrunk = 0;
  for (minimize::FocusedTest& focused :
       minimize::focus(results_.executable, tests, mostTellingFirst(instrumented_, task.goals), end)) {
    addTest({.test = std::move(focused.test), .purpose = objectiveOfProbe_[focused.goal]});
    if (!focused.isShrunk) ++unshrunk;
  }
  nameAfterPurposes(results_);
  if (unshrunk != 0)
    addNote("There was no time to shorten " + counted(unshrunk, "test") + "; give more with --time-limit.");
}

bool Run::firstCycleCompletes() {
  runner_.reset();
  return runner_.cycle().completed();
}

void Run::adoptProperties(const engine::Outcome& outcome) {
  for (size_t i = 0; i < results_.properties.size(); ++i) {
    const ir::ProbeId probe = instrumented_.properties[i].violation;
    results::PropertyResult& result = results_.properties[i];
    if (outcome.verdicts[probe].status == ir::Status::Reached) {
      result = {{ir::Status::Reached}};
      result.witness.file = fmt::format("findings/property_{:03}.sss", i + 1);
      result.witness.test =
          minimize::shrinkWitness(runner_, outcome.violationWitnesses.at(probe), {{probe}}, deadline());
    } else if (result.status != ir::Status::Reached) {
      result = {outcome.verdicts[probe]};
    } else if (outcome.verdicts[probe].status == ir::Status::Unreachable) {
      throw InternalError("a test violates '" + instrumented_.properties[i].text + "', which was proved");
    }
  }
}

Result Run::finish(const std::function<void(OutputFolder&)>& addOwnFiles) {
  OutputFolder& folder = folder_.value();
  for (ir::Verdict& verdict : results_.objectives) addSuggestedFlags(verdict, results_.findings);
  for (ir::Verdict& verdict : results_.properties) addSuggestedFlags(verdict, results_.findings);
  checkAgainstProofs();
  checkNatively();
  requirements::trace(results_);
  if (results_.tally().decided() >= attempt_.leastDecided) {
    if (addOwnFiles) addOwnFiles(folder);
    write(folder);
    folder.commit(listener_);
  }
  return {std::shared_ptr<const results::Results>(kept_, &results_), folder.path(), status()};
}

void Run::checkNatively() {
  // A run that kept quiet about a violation, or about one of the user's tests, would mislead.
  const auto requireChecked = [&](bool isChecked) {
    if (isChecked) return;
    throw InputError(
        "the run had to end before the compiler had checked the tests; give it more time with --time-limit");
  };
  for (const results::PropertyResult& property : results_.properties) {
    if (property.status == ir::Status::Reached) requireChecked(native_.check(property.witness.test, runner_));
  }
  for (size_t i = 0; i < results_.tests.size(); ++i) {
    const results::SuiteTest& test = results_.tests[i];
    const bool isChecked = test.test.steps.empty() || native_.check(test.test, runner_);
    if (!test.generated()) requireChecked(isChecked);
    if (!isChecked) dropTestsFrom(i);
  }
  endStage("native replay");
}

/// Each objective is credited to the first test that meets it, so the earlier tests cover none of theirs.
void Run::dropTestsFrom(size_t first) {
  addNote("The run had to end before the compiler had checked " + counted(results_.tests.size() - first, "test") +
          ". What is not checked is not written; give it more time with --time-limit.");
  results_.tests.resize(first);
  for (results::ObjectiveResult& result : results_.objectives) {
    if (result.status == ir::Status::Reached && result.test >= first)
      result = {{.reason = "A test was found, but there was no time to check it on the compiled code."}};
  }
}

void Run::write(OutputFolder& folder) {
  coverage::completeLabels(instrumented_.objectives);
  causes::addCauses(results_, deadline().capped(deadline().secondsLeft() * kShareOfCauses));
  endStage("causes");
  results_.decisionTables = results::decisionTablesOf(results_);
  endStage("mcdc tables");
  results::justify(results_, justifications_);
  noteChanges(results_, settings_);
  addTestFiles(folder, results_, settings_, runner_);
  folder.add("coverage.info", report::lcovReport(results_));
  if (!instrumented_.requirements.empty()) folder.add("trace.csv", report::traceCsv(results_));
  results_.interrupted = Deadline::interrupted();
  endStage("write");
  if (settings_.certify) {
    for (const auto& [name, text] : certificate::certificateFor(results_, settings_.code.folder))
      folder.add("certificate/" + name, text);
    endStage("certificate");
  }
  folder.add("report.html", report::operatorPage(results_));
  folder.add("report.json", report::jsonReport(results_));
}

ExitStatus Run::status() const {
  const bool recordFailed = !std::ranges::all_of(results_.records, &results::RecordResult::passed);
  const bool tooFewDecided = results_.tally().percentDecided() < settings_.failUnder;
  const bool findingsCount = settings_.failOnFindings && !results_.findings.empty();
  const bool failed = recordFailed || tooFewDecided || findingsCount || results_.violatedProperties() != 0;
  return failed ? ExitStatus::CheckFailed : ExitStatus::Done;
}

}  // namespace tecs::pipeline

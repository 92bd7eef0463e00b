#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "engine/engine.h"
#include "native/build.h"
#include "pipeline/attempt.h"
#include "pipeline/output_folder.h"
#include "pipeline/recorded_suite.h"
#include "pipeline/result.h"
#include "pipeline/settings.h"
#include "pipeline/user_suite.h"
#include "results/results.h"

namespace tecs::pipeline {

/// The work on one operator, in stages that the commands put together. Only finish() can write, and it first checks
/// every test on the user's C.
class Run {
 public:
  /// Instruments the operator, and starts its native build.
  Run(project::Operator op, Settings settings, const Attempt& attempt, Listener listener = {});
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  const Settings& settings() const { return settings_; }
  const Deadline& deadline() const { return attempt_.deadline; }
  const project::Operator& op() const { return op_; }
  const results::Results& results() const { return results_; }

  /// Says where finish() is to write. Call it before the long stages, so that a bad folder fails at once.
  void claimFolder(const std::filesystem::path& folder);
  /// Says that only the user's tests will run.
  void markAsReplay();
  /// Replays a suite, and takes its tests with their verdicts, their coverage and the properties that they violate.
  UserSuite addUserSuite(const std::filesystem::path& path);
  /// Of the suite that was added last: new tests take none of its names, and it stays if it lies in the output folder.
  void extend(const UserSuite& suite);

  /// For the objectives that no test covers yet, and the properties. Its deadline leaves time for the later stages.
  engine::Task task() const;
  /// Starts to build what will confirm a finding.
  void prepareFor(const ir::Fault& fault) { native_.prepareFor(fault); }
  /// Takes an engine's proofs, its tests once they are minimized, and its violations and findings.
  void adopt(const engine::Task& task, engine::Outcome outcome);

  /// Names the test if it has no name, and marks what it is the first to cover. Throws InternalError if it meets
  /// an objective that has been proved unreachable.
  void addTest(results::SuiteTest test);
  /// Of a run-time error that the last cycle of a user's test commits.
  void addFinding(const ir::Fault& fault, results::SuiteTest witness);
  /// One that has no probe, and so comes with its result.
  void addObjective(coverage::Objective objective, results::ObjectiveResult result);
  void addNote(std::string note) { results_.notes.push_back(std::move(note)); }
  /// Books the time since the last stage ended.
  void endStage(const std::string& name);

  /// Checks each test and each witness of a property on the user's C. Then writes them, the reports and what
  /// `addOwnFiles` adds, and puts all of it in place at once.
  Result finish(const std::function<void(OutputFolder&)>& addOwnFiles = {});

 private:
  /// What outlives the run, as the details of its Result.
  struct Kept {
    project::Operator op;
    coverage::Instrumented instrumented;
    results::Results results;
  };

  static std::shared_ptr<Kept> instrumented(project::Operator op, const Settings& settings);
  void addRecordedCoverage(const RecordedSuite& recorded, UserSuite& suite);
  void addFocusedTests(const engine::Task& task, const std::vector<ir::Test>& tests, const Deadline& end);
  void noteEncodingOf(const std::set<std::filesystem::path>& files);
  void requireNoProofAgainst(ir::ProbeId probe) const;
  void checkAgainstProofs();
  void noteViolation(ir::ProbeId probe, const results::SuiteTest& test);
  void noteCoverage(ir::ProbeId probe, uint64_t cycle);
  void adoptVerdicts(const engine::Task& task, const engine::Outcome& outcome, double start);
  engine::Task addTestsOfRequirements(engine::Task task, const engine::Outcome& outcome);
  void adoptTests(const engine::Task& task, std::vector<ir::Test> tests);
  void adoptProperties(const engine::Outcome& outcome);
  size_t nextTestNumber() const { return lastTestNumber_ + results_.testCount() + 1; }
  bool firstCycleCompletes();
  void checkNatively();
  void dropTestsFrom(size_t first);
  void write(OutputFolder& folder);
  ExitStatus status() const;

  const Settings settings_;
  const Attempt attempt_;
  const Listener listener_;
  const double secondsToLoad_ = attempt_.age.seconds();
  Stopwatch stage_;
  const std::shared_ptr<Kept> kept_;
  const project::Operator& op_ = kept_->op;
  coverage::Instrumented& instrumented_ = kept_->instrumented;
  results::Results& results_ = kept_->results;
  concrete::Runner runner_{results_.executable};
  native::Build native_{op_, {settings_.tolerance, attempt_.deadline, listener_.isOverdue}};
  std::vector<uint32_t> objectiveOfProbe_;
  std::vector<results::Justification> justifications_;
  std::optional<OutputFolder> folder_;
  /// The highest in the name of a test of the user's.
  size_t lastTestNumber_ = 0;
};

}  // namespace tecs::pipeline

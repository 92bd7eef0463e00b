#pragma once

#include "cli/options.h"
#include "cli/output_folder.h"
#include "engine/engine.h"
#include "native/build.h"
#include "results/results.h"
#include "scenario/writer.h"

namespace tecs::cli {

/// The work on one operator, in stages that the commands put together.
class Run {
 public:
  /// Instruments the operator, and starts its native build.
  Run(const Options& options, project::Operator op, double secondsToLoad);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  const Options& options;
  const project::Operator op;
  coverage::Instrumented instrumented;
  results::Results results;

  concrete::Runner& runner() { return runner_; }
  /// For the objectives that no test covers yet, and the properties. Its deadline leaves time for the later stages.
  engine::Task task();
  /// Takes an engine's tests, minimized, and its proofs, findings and violations.
  void adopt(const engine::Task& task, engine::Outcome outcome);
  /// Names the test if it has no name, and marks what it is the first to cover.
  void addTest(results::SuiteTest test);
  /// Of a run-time error that the last cycle of a user's test commits.
  void addFinding(const ir::Fault& fault, results::SuiteTest witness);
  /// Replays each test and each witness of a property on the user's C.
  void checkNatively();
  /// Adds the tests, the witnesses and the reports.
  void write(OutputFolder& folder);
  ExitStatus status() const;

  /// Books the time since the last call.
  void endStage(const std::string& name);

 private:
  void noteViolation(ir::ProbeId probe, const results::SuiteTest& test);
  void adoptProperties(engine::Outcome& outcome);
  void writeTest(OutputFolder& folder, const results::SuiteTest& test, scenario::ScenarioStyle style);

  concrete::Runner runner_;
  native::Build native_;
  std::vector<results::Justification> justifications_;
  Stopwatch stage_;
  std::vector<uint32_t> objectiveOfProbe_;
};

}  // namespace tecs::cli

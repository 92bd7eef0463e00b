#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "concrete/runner.h"
#include "coverage/objective.h"
#include "ir/verdict.h"
#include "results/cause.h"
#include "results/changes.h"
#include "results/decision_table.h"
#include "results/record.h"
#include "results/reliance.h"
#include "results/review.h"
#include "results/tally.h"
#include "results/trace.h"
#include "results/words.h"

namespace tecs::results {

/// Its seconds count from the start of the run.
struct ObjectiveResult : ir::Verdict {
  /// Of a covered one: its first test in Results::tests, and the cycle there, counted from 1. The cycle is 0 where
  /// SCADE has recorded that the test covers it, and tecs could not replay that test.
  uint32_t test = ir::kNone;
  uint64_t cycle = 0;
  /// Of an undecided one: a hash of its file's code, and its index in Results::justifications.
  std::string fingerprint;
  uint32_t justification = ir::kNone;
  /// Of an unreachable one: its index in Results::causes.
  uint32_t cause = ir::kNone;
};

struct SuiteTest {
  /// Relative to the output folder; for a test of the user's, its file or record.
  std::string file;
  ir::Test test;
  /// The user's suite that holds it; empty if this run wrote it.
  std::string suite;
  /// If it was made for a requirement or a goal: the probes of that one's situations.
  std::vector<ir::ProbeId> situations;
  /// A test of the user's that lies in the output folder and stays there. Its file is relative to that folder.
  bool isKept = false;
  /// Of a focused test: the objective that its last cycle is there for.
  uint32_t purpose = ir::kNone;
  /// How many objectives it meets, whether or not it is the first to.
  size_t objectives = 0;

  bool generated() const { return suite.empty(); }
  bool isInOutputFolder() const { return generated() || isKept; }
};

struct Finding {
  ir::Fault fault;
  /// The last cycle of the witness commits the fault.
  SuiteTest witness;
  /// By a sanitizer build of the user's C.
  bool confirmed = false;
  /// The witness needs inputs of a size that a plant is unlikely to give.
  bool extremeInputs = false;
  /// An assumption that rules the witness out; may be empty.
  std::string suggestion;
};

/// The verdict is that on its violation.
struct PropertyResult : ir::Verdict {
  /// Of a violated one: its last cycle violates the property.
  SuiteTest witness;
};

/// A place where a run-time error could happen. It is Unreachable if the error is impossible there.
struct ErrorResult : ir::Verdict {
  ir::Fault fault;
  /// Of one that is not found, its probe. Of one that is, its index in Results::findings.
  ir::ProbeId probe = ir::kNone;
  uint32_t finding = ir::kNone;
};

/// Adds one objective.
void count(Tally& tally, ir::Status status);

/// A finished run on one operator: all that the reports are written from.
struct Results {
  const project::Operator* op = nullptr;
  const coverage::Instrumented* instrumented = nullptr;
  /// What the proofs speak of, where that is more than the instrumented program: see environment::proofProgram.
  std::shared_ptr<const ir::Program> proofProgram;
  /// Of the instrumented program, to run the tests again for their outputs.
  std::shared_ptr<const concrete::Executable> executable;

  /// One for each of Instrumented::objectives and Instrumented::properties.
  std::vector<ObjectiveResult> objectives;
  std::vector<PropertyResult> properties;
  /// One for each of Instrumented::situations.
  std::vector<SituationResult> situations;
  Trace trace;
  /// The user's come first.
  std::vector<SuiteTest> tests;
  /// The gravest first.
  std::vector<Finding> findings;
  /// Only with --prove-errors.
  std::optional<std::vector<ErrorResult>> errors;
  std::vector<RecordResult> records;
  std::vector<Justification> justifications;
  std::vector<std::string> notes;
  /// Of a run that extends a suite of tecs.
  std::optional<Changes> changes;
  /// The one with the most objectives first.
  std::vector<Cause> causes;
  std::vector<DecisionTable> decisionTables;

  std::string version;
  /// By long flag, without its dashes.
  std::map<std::string, std::vector<std::string>> options;
  /// The SHA-256 of each file read, by its path from the folder of code.
  std::map<std::string, std::string> inputHashes;
  /// In the order in which they ran.
  std::vector<std::pair<std::string, double>> stageSeconds;
  std::map<std::string, double> statistics;
  double seconds = 0;
  bool interrupted = false;
  /// Only the user's tests ran, and nothing was searched for or proved.
  bool isReplay = false;

  const ir::Program& program() const { return instrumented->program; }
  Tally tally(std::optional<coverage::Criterion> only = std::nullopt) const;
  /// By the name of each criterion that has objectives.
  std::map<std::string, Tally> talliesByCriterion() const;
  /// Of the generated tests.
  size_t testCount() const;
  uint64_t cycleCount() const;
  /// The objectives that each of the user's suites is the first to cover; under "", those of the generated tests.
  std::map<std::string, size_t> coveredBySuite() const;
  size_t violatedProperties() const;
  Reliance reliance() const;
  /// Empty for code that tecs made up.
  std::string fileName(uint32_t file) const;
  /// Such as `Pump.c:41`.
  std::string place(uint32_t file, uint32_t line) const;
};

}  // namespace tecs::results

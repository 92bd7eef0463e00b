#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "concrete/runner.h"
#include "coverage/objective.h"
#include "ir/verdict.h"

namespace tecs::results {

/// A reviewer's word on an undecided objective. It is never a proof, and changes no count.
struct Justification {
  std::string id;
  std::string reviewer;
  std::string reason;
  /// Of the code that the reviewer read.
  std::string fingerprint;
  /// Why it no longer applies; empty while it does.
  std::string stale;
};

struct ObjectiveResult {
  ir::Status status = ir::Status::Undecided;
  /// Of a covered one: its first test in Results::tests, and the cycle there, counted from 1.
  uint32_t test = ir::kNone;
  uint64_t cycle = 0;
  /// Of the others: the proof's facts, or what was tried.
  std::string reason;
  /// When the engine decided it, from the start of the run.
  double seconds = 0;
  /// Of an undecided one: a hash of its file's code, and its index in Results::justifications.
  std::string fingerprint;
  uint32_t justification = ir::kNone;
};

struct SuiteTest {
  /// Relative to the output folder; for a test of the user's, its file or record.
  std::string file;
  ir::Test test;
  /// The user's suite that holds it; empty if this run wrote it.
  std::string suite;

  bool generated() const { return suite.empty(); }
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

struct PropertyResult {
  ir::Status status = ir::Status::Undecided;
  std::string reason;
  /// Of a violated one: its last cycle violates the property.
  SuiteTest witness;
};

/// A check of the user's that failed, or a run-time error in the user's test.
struct Failure {
  std::string file;
  unsigned line = 0;
  uint64_t cycle = 0;
  /// All three are empty for a run-time error.
  std::string name;
  std::string expected;
  std::string actual;
  std::string message;
};

/// What became of one test of the user's.
struct RecordResult {
  std::string name;
  uint64_t cycles = 0;
  /// Each check counts once, however many cycles it is sustained.
  uint64_t checks = 0;
  std::vector<Failure> failures;
  /// Why it could not be read to its end; else empty.
  std::string error;

  bool passed() const { return failures.empty() && error.empty(); }
};

struct Tally {
  size_t objectives = 0;
  size_t covered = 0;
  size_t unreachable = 0;
  size_t undecided = 0;

  /// Covered or proved unreachable. With no objective at all, 100.
  double percentDecided() const;
};

/// A finished run on one operator: all that the reports are written from.
struct Results {
  const project::Operator* op = nullptr;
  const coverage::Instrumented* instrumented = nullptr;
  /// Of the instrumented program, to run the tests again for their outputs.
  std::shared_ptr<const concrete::Executable> executable;

  /// One for each of Instrumented::objectives and Instrumented::properties.
  std::vector<ObjectiveResult> objectives;
  std::vector<PropertyResult> properties;
  /// The user's come first.
  std::vector<SuiteTest> tests;
  /// The gravest first.
  std::vector<Finding> findings;
  std::vector<RecordResult> records;
  std::vector<Justification> justifications;
  std::vector<std::string> notes;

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
  /// Of the generated tests.
  size_t testCount() const;
  uint64_t cycleCount() const;
  /// The objectives that each of the user's suites is the first to cover; under "", those of the generated tests.
  std::map<std::string, size_t> coveredBySuite() const;
  size_t violatedProperties() const;
  /// Empty for code that tecs made up.
  std::string fileName(uint32_t file) const;
  /// Such as `Pump.c:41`.
  std::string place(uint32_t file, uint32_t line) const;
};

/// The word for a verdict on an objective, and on a property.
std::string_view objectiveWord(ir::Status status);
std::string_view propertyWord(ir::Status status);

}  // namespace tecs::results

#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "ir/fault.h"
#include "ir/program.h"
#include "ir/test.h"
#include "ir/verdict.h"
#include "support/deadline.h"
#include "support/work.h"
#include "symbolic/thresholds.h"

namespace tecs::symbolic {
struct Circuit;
}

namespace tecs::engine {

struct Progress {
  size_t goals = 0;
  size_t reached = 0;
  size_t unreachable = 0;
};

struct Task {
  const ir::Program* program = nullptr;
  /// Probes to reach with tests, or to prove unreachable.
  std::vector<ir::ProbeId> goals;
  /// Likewise, but each gets a shortest-found witness of its own.
  std::vector<ir::ProbeId> violations;
  /// Tests to search onward from. They stay out of the result unless a goal needs them.
  std::vector<ir::Test> seeds;
  /// By file: a goal that no proof may rule out unless it rules out that file's run-time errors too. The file is a
  /// changed copy of the others, so an error that they commit on the same line in the same cycle does not count, and
  /// a faulty operation has one result in both.
  std::map<uint32_t, ir::ProbeId> goalOfFaults;
  /// Goals whose probes stand nowhere in the program. Each is Unreachable only if no run commits its fault, not even
  /// after another fault. None is ever Reached: see Outcome::faultWitnesses.
  std::map<ir::ProbeId, ir::Fault> faultOfGoal;
  bool findFaults = true;
  /// The goals stand at the end of the cycle, and are asked only of runs without a fault. So a proof may rest on the
  /// absence of any, even one with a witness.
  bool faultsEndRuns = false;
  /// Sees the circuit before any work is done on it. Proofs speak of what it leaves. Only with `faultsEndRuns`.
  std::function<void(symbolic::Circuit&)> prepareCircuit;
  /// Errors for which a witness is known from elsewhere. No proof may rest on their absence.
  std::set<ir::Fault> witnessedFaults;
  /// Only look for proofs, on one thread, with `proofRounds` attempts on each goal. The seeds guide the guesses at
  /// invariants. It checks neither the assumptions nor the first cycle.
  bool proofsOnly = false;
  /// The third attempt is the first with every method. Each gets three times the work of the one before.
  unsigned proofRounds = 3;
  /// Give each proof its Verdict::invariant.
  bool certify = false;
  symbolic::Thresholds thresholds;
  /// Spend effort on meeting many goals in few cycles.
  bool compact = true;
  uint32_t maxCycles = 100'000;
  unsigned jobs = 1;
  uint64_t seed = 1;
  Deadline deadline;
  /// Like the deadline, but the same in every run.
  Ticks mostTicks = UINT64_MAX;
  /// End before the deadline once verdicts have become rare, since other work waits for the time.
  bool yields = false;
  /// Called on each new verdict, by one thread at a time.
  std::function<void(const Progress&)> onProgress;
  /// Likewise, once for each run-time error that some run commits.
  std::function<void(const ir::Fault&)> onFault;

  /// Whether its proofs say that two copies agree, which they do not if one of them never ends a loop.
  bool comparesCopies() const { return faultsEndRuns || !goalOfFaults.empty(); }
};

struct Outcome {
  /// Between them they hit every reached goal. Each of their cycles completes.
  std::vector<ir::Test> tests;
  /// By ProbeId; meaningful for goals and violations. Their seconds count from the start of the task.
  std::vector<ir::Verdict> verdicts;
  /// The last cycle of each hits its probe, or commits its fault.
  std::map<ir::ProbeId, ir::Test> violationWitnesses;
  std::map<ir::Fault, ir::Test> faultWitnesses;
  /// Seconds spent in each stage, and counts such as the number of paths.
  std::map<std::string, double> statistics;
};

/// The goal-directed engine: it builds one cycle as a circuit, and lets a Worker on each thread search for tests and
/// for proofs. docs/appendix-tuning.md says how its constants are measured. Throws InputError if the assumptions
/// contradict each other or leave a reached state without a next input, if the init or every first cycle commits a
/// run-time error, or if the program loops for ever.
Outcome runGoalDirected(const Task& task);

/// Coverage-guided fuzzing alone. It proves nothing.
Outcome runFuzzer(const Task& task);

}  // namespace tecs::engine

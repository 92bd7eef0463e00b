#pragma once

#include <optional>

#include "concrete/runner.h"
#include "support/budget.h"

namespace tecs::minimize {

/// What a test has to go on doing.
struct Duty {
  std::vector<ir::ProbeId> probes;
  /// If given, its last cycle commits this.
  std::optional<ir::Fault> fault;
};

/// Makes one test shorter and plainer by delta debugging (Zeller and Hildebrandt, "Simplifying and Isolating
/// Failure-Inducing Input", IEEE TSE 2002): it drops ever smaller runs of steps and of changes. A candidate is kept
/// only if it does its duty on the runner.
class Shrinker {
 public:
  Shrinker(concrete::Runner& runner, ir::Test test, Duty duty, const Budget& budget);

  /// Cuts the tail, drops steps and shortens holds.
  void shorten();
  /// Drops changes, and makes the rest zero, small or round.
  void simplify();
  const ir::Test& test() const { return test_; }

 private:
  /// Makes `candidate` the test if it does the duty. Its steps before `same` must be the test's.
  bool tryOut(ir::Test candidate, size_t same);
  void moveCheckpoint(size_t step);
  bool noteCycle(std::vector<bool>& met, size_t& missing);
  void dropSteps();
  void shortenHold(size_t step);
  void dropInputs();
  void dropChanges(size_t step);
  void simplifyValue(size_t step, size_t change);
  void tidy();

  concrete::Runner& runner_;
  ir::Test test_;
  Duty duty_;
  const Budget& budget_;
  std::vector<bool> wanted_;
  /// The state before one step, so that trials need not run the steps before it.
  struct Checkpoint {
    size_t step = 0;
    concrete::Snapshot snapshot;
    std::vector<bool> met;
    size_t missing = 0;
  } start_, checkpoint_;
};

/// Charges the runner's last cycle to this thread's work.
void chargeCycle(const concrete::Runner& runner);

}  // namespace tecs::minimize

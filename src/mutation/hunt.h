#pragma once

#include "engine/engine.h"
#include "mutation/trial.h"

namespace tecs::mutation {

struct Fate {
  /// Reached if it is killed, Unreachable if it is equivalent.
  ir::Verdict verdict;
  /// Of a killed one.
  size_t test = 0;
  Kill kill;
};

struct Hunt {
  /// The given tests, then the new ones.
  std::vector<ir::Test> tests;
  /// By mutant.
  std::vector<Fate> fates;
};

struct Plan {
  /// Of this it takes the given tests, which are the seeds, and the limits and the callback.
  engine::Task task;
  /// For the first of the given tests.
  std::vector<Checks> checks;
  std::vector<std::string> assumptions;
  /// Each round gives a survivor four times the effort of the last.
  unsigned mostRounds = UINT32_MAX;
};

/// Finds a test for each mutant that the given ones leave alive, or proves that no inputs which keep the
/// assumptions tell it from the original.
Hunt hunt(const project::Operator& op, const Mutants& mutants, const Plan& plan);

}  // namespace tecs::mutation

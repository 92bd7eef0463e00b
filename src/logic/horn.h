#pragma once

#include <vector>

#include "logic/linear.h"
#include "support/budget.h"

namespace tecs::logic {

/// A transition system, and a step that it should never take.
struct HornProblem {
  struct Memory {
    Number number;
    uint64_t initial = 0;
    Term next = kNoTerm;
  };
  std::vector<Memory> memories;
  /// What holds in every step.
  std::vector<Term> given;
  /// Together these make the bad step.
  std::vector<Term> bad;
};

/// Asks Z3's Spacer (Komuravelli, Gurfinkel and Chaki, "SMT-Based Model Checking for Recursive Programs", CAV 2014) for
/// an invariant that rules the bad step out. Each entry is a conjunction that no reached state should satisfy. Spacer
/// is told that signed integers never wrap, so these are only guesses. Empty if it has found none.
std::vector<std::vector<Term>> guessInvariant(Terms& terms, const HornProblem& problem, const Budget& budget);

}  // namespace tecs::logic

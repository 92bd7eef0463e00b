#pragma once

#include <optional>
#include <vector>

#include "coverage/formula.h"

namespace tecs::coverage {

/// One demand of a formula: whenever the condition is true, so is the response, at once or by a deadline.
struct Clause {
  std::optional<Formula> condition;
  Formula response;
  /// The cycles that the response may take.
  uint32_t deadline = 0;
  /// The first cycles of a run, in which it demands nothing because a pre() has no value.
  unsigned idleCycles = 0;
  /// The part of the condition that the user wrote as one. A proof is vacuous if this never arises.
  std::optional<Formula> trigger;

  /// The age of the oldest demand that the response has not met before this cycle. Only that one can be late first, so
  /// one counter serves for a deadline of any length.
  Formula waited() const;
  /// False in each cycle that violates it, from the end of `idleCycles` on.
  Formula holds() const;
};

/// The sides of the outermost `&&`.
std::vector<Formula> sidesOf(const Formula& formula);
bool hasDeadline(const Formula& formula);
/// A within() that stands where it can be no deadline stays in its clause, for the compiler to refuse.
std::vector<Clause> clausesOf(const Formula& formula);
/// How many cycles pass until each pre() has a value. Those inside a temporal operator are that operator's concern.
unsigned preDepthOf(const Formula& formula);

}  // namespace tecs::coverage

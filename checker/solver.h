#pragma once

#include <set>

#include "basics.h"
#include "terms.h"

namespace checker {

/// That a term is true in one of several cycles in a row, counted from 0.
struct Literal {
  Term term = kTrue;
  int cycle = 0;

  auto operator<=>(const Literal&) const = default;
};

struct Question {
  std::vector<Literal> literals;
  /// Whether cycle 0 follows the init. Else it starts in any state.
  bool fromStart = false;

  auto operator<=>(const Question&) const = default;
};

/// Rough is Possible, by way of something that is not modelled exactly.
enum class Answer : uint8_t { Impossible, Unknown, Rough, Possible };

/// The operands of a term in a cycle, each with its cycle. That of a memory is its value from the cycle before.
std::vector<std::pair<int, Term>> operandsOf(const Terms& terms, const std::pair<int, Term>& key, bool fromStart);

/// Adds the parts of a disjunction.
void addAlternatives(const Terms& terms, Term term, std::set<Term>& all);

/// Whether all the literals can hold together. Several threads may ask at once.
Answer solve(const Terms& terms, const Question& question, const Effort& effort);

}  // namespace checker

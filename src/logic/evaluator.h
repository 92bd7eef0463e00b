#pragma once

#include <functional>

#include "logic/term_map.h"

namespace tecs::logic {

/// The value of each variable.
using Assignment = std::function<uint64_t(Term)>;

/// `wish` if the variable may take it, else a value that it may take.
uint64_t allowedValue(const Terms& terms, Term variable, uint64_t wish);

/// Computes terms under one assignment, visiting only the operands that matter.
class Evaluator {
 public:
  Evaluator(const Terms& terms, Assignment assignment) : terms_(terms), assignment_(std::move(assignment)) {}

  uint64_t operator()(Term t);
  bool holds(Term t) { return (*this)(t) != 0; }
  /// To call when the assignment has changed.
  void forget() { values_.clear(); }

  /// The operand that an Ite or a Select passes on.
  Term chosenBy(Term choice);

 private:
  /// Computes `t` and gives kNoTerm, or names an operand to compute first.
  Term advance(Term t);

  const Terms& terms_;
  Assignment assignment_;
  TermMap<uint64_t> values_;
  std::vector<Term> pending_;
  size_t steps_ = 0;
};

}  // namespace tecs::logic

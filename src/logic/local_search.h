#pragma once

#include <optional>

#include "logic/evaluator.h"
#include "support/budget.h"
#include "support/random.h"

namespace tecs::logic {

/// Looks for a model without building any circuit. From a false goal it walks down to one variable,
/// inverting each operator on the way, sets that variable, and starts again. It cannot prove
/// anything, but real arithmetic, libm and long loops cost it no more than their evaluation.
/// After Niemetz, Preiner and Biere, "Precise and Complete Propagation Based Local Search for Satisfiability Modulo
/// Theories", CAV 2016, with inequalities as targets. It reports a model only after evaluating every goal under it.
class LocalSearch {
 public:
  LocalSearch(const Terms& terms, Assignment start, uint64_t seed);
  LocalSearch(const LocalSearch&) = delete;
  LocalSearch& operator=(const LocalSearch&) = delete;

  /// Goes on from the assignment that it last had. Whether all `goals` now hold.
  bool satisfy(std::span<const Term> goals, const Budget& budget);
  Evaluator& model() { return model_; }

 private:
  enum class Relation : uint8_t { Equal, Unequal, AtLeast, AtMost };
  enum class Reading : uint8_t { Unsigned, Signed, Real };
  using Number = long double;

  /// What a term's value should be.
  struct Target {
    Term term;
    Relation relation;
    Number value;
    Reading reading;
  };

  static Target truth(Term t, bool value) { return {t, Relation::Equal, value ? 1.0L : 0.0L, Reading::Unsigned}; }
  static Relation mirrored(Relation relation, bool mirror = true);
  Number numberOf(uint64_t bits, unsigned width, Reading reading) const;
  Number current(Term t, Reading reading) { return numberOf(model_(t), terms_.width(t), reading); }
  uint64_t bitsFor(const Target& target);
  bool isMet(Target target, Term by);
  bool mayMeet(const Target& target, Term by) const;
  /// The index of an operand that is no constant.
  unsigned freeOperand(const Node& n);

  void move(Term goal);
  void assign(const Target& target);
  /// The target for an operand that would meet `target`.
  std::optional<Target> below(const Target& target);
  Target belowJunction(const Target& target);
  Target belowComparison(const Target& target);
  std::optional<Target> belowChoice(Target target);
  Target belowArithmetic(const Target& target);
  Target belowBitwise(const Target& target);
  Target belowConversion(Target target);
  Target byTrial(const Target& target);

  const Terms& terms_;
  Assignment start_;
  TermMap<uint64_t> values_;
  Evaluator model_;
  Random random_;
};

}  // namespace tecs::logic

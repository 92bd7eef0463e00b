#pragma once

#include "logic/distance.h"
#include "support/budget.h"
#include "support/random.h"

namespace tecs::logic {

/// A numeric search for comparisons of reals. It moves one real variable at a time, by steps that double while they
/// lessen the Distance and halve when they do not (Korel's alternating variable method). Unlike a walk down the term,
/// it copes with a variable that occurs many times, as in a polynomial.
class Descent {
 public:
  /// `model` reads the variables from `values`, where they are set.
  Descent(const Terms& terms, TermMap<uint64_t>& values, Evaluator& model, Random& random)
      : terms_(terms), values_(values), model_(model), random_(random) {}

  /// Whether all `goals` hold in the end. It gives up where no variable helps.
  bool satisfy(std::span<const Term> goals, const Budget& budget);

 private:
  double distanceTo(std::span<const Term> goals);
  std::vector<Term> realsToBlame(std::span<const Term> goals);
  void set(Term variable, double value);
  /// Gives the distance after the best move.
  double move(Term variable, std::span<const Term> goals, double distance, const Budget& budget);

  const Terms& terms_;
  TermMap<uint64_t>& values_;
  Evaluator& model_;
  Random& random_;
  Distance distance_{terms_, model_};
};

}  // namespace tecs::logic

#pragma once

#include "logic/evaluator.h"

namespace tecs::logic {

/// How far an assignment is from making a Boolean term true: the branch distance of search-based testing (Korel,
/// "Automated Software Test Data Generation", 1990). It is zero exactly if the term holds. A wrong flag counts one,
/// and a comparison less than that, in proportion to the logarithm of its gap.
class Distance {
 public:
  Distance(const Terms& terms, Evaluator& model) : terms_(terms), model_(model) {}

  /// Under the assignment that the model has now.
  double operator()(Term goal);

 private:
  double to(Term t, bool wanted, unsigned depth);
  double toChange(Term t, bool wanted, unsigned depth);
  double gapOf(const Node& comparison);

  const Terms& terms_;
  Evaluator& model_;
  TermMap<double> known_;
};

}  // namespace tecs::logic

#pragma once

#include <limits>
#include <unordered_map>

#include "logic/terms.h"

namespace tecs::logic {

/// What a real may be, whatever its variables hold. If `low` is above `high`, it can only be NaN.
struct RealRange {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool mayBeNan = true;

  bool operator==(const RealRange&) const = default;
};

/// Interval arithmetic on the terms of reals. Rounding to nearest keeps the order of numbers, so the rounded results
/// at the ends of two ranges bound all others. It looks only so deep, and takes what lies below to be anything.
class RealRanges {
 public:
  explicit RealRanges(const Terms& terms) : terms_(terms) {}

  RealRange of(Term t) { return of(t, 0); }

 private:
  RealRange of(Term t, unsigned depth);
  RealRange computed(Term t, unsigned depth);
  RealRange ofArithmetic(Term t, unsigned depth);
  /// `range`, which is that of `t`, where a condition has the given truth.
  RealRange where(Term condition, bool truth, Term t, RealRange range, unsigned depth);

  const Terms& terms_;
  std::unordered_map<Term, RealRange> known_;
};

}  // namespace tecs::logic

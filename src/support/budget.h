#pragma once

#include <algorithm>

#include "support/deadline.h"
#include "support/work.h"

namespace tecs {

/// An allowance of the calling thread's work, under a deadline.
class Budget {
 public:
  static constexpr Ticks kUnlimited = Ticks{1} << 60;

  explicit Budget(Ticks ticks = kUnlimited, Deadline deadline = {})
      : end_(Work::total() + ticks), deadline_(deadline) {}

  Ticks left() const { return end_ - std::min(end_, Work::total()); }
  bool exhausted() const { return left() == 0 || deadline_.expired(); }
  /// At most `ticks` of what is left.
  Budget part(Ticks ticks) const { return Budget(std::min(ticks, left()), deadline_); }
  const Deadline& deadline() const { return deadline_; }

 private:
  Ticks end_;
  Deadline deadline_;
};

}  // namespace tecs

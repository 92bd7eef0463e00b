#pragma once

#include <cstddef>
#include <vector>

#include "support/work.h"

namespace tecs::engine {

/// Shares one thread's work among strategies by stride scheduling (Waldspurger and Weihl, MIT/LCS/TM-528, 1995). Each
/// strategy has a pass, which grows by the work that it does divided by its share, and the lowest pass runs next.
///
/// No fixed shares suit every program, so two rules move the work to whatever is deciding goals now. A verdict earns
/// credit, and work that credit pays for does not raise the pass. And work counts for more, up to five times, the
/// longer a strategy has gone without a verdict. Work is counted in ticks, so the order of turns repeats exactly.
class StrideScheduler {
 public:
  explicit StrideScheduler(size_t strategies) : entries_(strategies) {}

  /// A strategy whose share is zero gets no turn. At least one must have a share.
  void setShare(size_t strategy, unsigned share) { entries_[strategy].share = share; }
  /// The strategy whose turn it is.
  size_t next() const;

  struct Turn {
    Ticks ticks = 0;
    size_t verdicts = 0;
    /// The credit that each of them earns.
    Ticks ticksPerVerdict = 0;
    /// The strategy had nothing to do.
    bool wasIdle = false;
  };
  void charge(size_t strategy, const Turn& turn);

 private:
  struct Entry {
    unsigned share = 0;
    Ticks pass = 0;
    Ticks ticksSinceVerdict = 0;
    Ticks credit = 0;
  };

  std::vector<Entry> entries_;
};

}  // namespace tecs::engine

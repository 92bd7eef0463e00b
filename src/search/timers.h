#pragma once

#include <unordered_set>

#include "search/explorer.h"
#include "support/budget.h"

namespace tecs::search {

/// Runs out timers and fills counters, which no unrolling is deep enough for. Where repeating the last one to three
/// cycles before a reached state keeps a counter moving, it repeats them for ever longer. It only runs the program,
/// so all that it finds is real.
class Timers {
 public:
  explicit Timers(Explorer& explorer) : explorer_(explorer) {}

  /// False if there is nothing left to try for now.
  bool run(const Budget& budget);

 private:
  using Pattern = std::vector<std::vector<ir::Change>>;
  struct Wait {
    const ReachedState* from;
    Pattern pattern;
  };

  Pattern lastCycles(const ReachedState& state, size_t period) const;
  /// Repeats the pattern; gives a hash of the counters that moved, or zero if none did or it failed.
  uint64_t repeat(const Pattern& pattern, uint64_t times, const Budget& budget);
  void examine(const ReachedState& state, const Budget& budget);
  void prolong(const Budget& budget);

  Explorer& explorer_;
  size_t statesRead_ = 0;
  /// The configurations, with their moving counters, that have a wait.
  std::unordered_set<uint64_t> awaited_;
  /// By the number of repeats to do next. Short ones go first, and among equals the newest.
  std::multimap<uint64_t, Wait, std::greater<>> waits_;
};

}  // namespace tecs::search

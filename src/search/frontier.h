#pragma once

#include "search/pool.h"
#include "support/work.h"

namespace tecs::search {

/// Says from which reached state to unroll next, and how far: iterative deepening from every state at once, each
/// with work in proportion to its worth. Shared by all threads.
class Frontier {
 public:
  explicit Frontier(const Pool& pool) : pool_(pool) {}

  struct Turn {
    const ReachedState* from;
    /// The cycles to ask about, counted from zero.
    uint32_t first;
    uint32_t end;
  };
  /// The state that has had the least work for its worth, if any can still go deeper.
  std::optional<Turn> next();
  void done(const Turn& turn, Ticks spent);

  /// For the account of an undecided goal.
  size_t statesTried() const;
  uint32_t depthFromStart() const;

 private:
  struct Entry {
    const ReachedState* state;
    uint32_t depth = 0;
    Ticks spent = 0;
    bool busy = false;
  };

  const Pool& pool_;
  mutable std::mutex mutex_;
  std::vector<Entry> entries_;
  Ticks firstTurns_ = 0;
  size_t tried_ = 0;
};

}  // namespace tecs::search

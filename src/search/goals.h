#pragma once

#include "search/pool.h"
#include "support/work.h"

namespace tecs::search {

/// A probe to hit, or a fault to commit. Shared by all threads.
struct Goal {
  ir::ProbeId probe = ir::kNone;
  ir::Fault fault;
  /// In the circuit.
  logic::Term term = logic::kFalse;
  /// Proved to be out of reach.
  std::atomic<bool> closed{false};
  /// The solver has run out of budget on it, so it is asked about alone and holds up no other.
  std::atomic<bool> hard{false};
  /// How often it has been too hard even with most inputs held. Each time halves how often it is asked about so.
  std::atomic<unsigned> strikes{0};
  /// An attempt at a proof has failed, so it is worth pursuing alone too.
  std::atomic<bool> stubborn{false};
  /// Its claim on the work, beside other goals.
  std::atomic<float> weight{1};
  /// Spent on it alone.
  std::atomic<Ticks> searchEffort{0};

  bool isFault() const { return probe == ir::kNone; }
  bool isReached(const Pool& pool) const {
    return isFault() ? pool.hasFault(fault) : pool.witness(probe) != nullptr && !isTooFar(pool);
  }
  /// Met, but only by a run that is longer than a test may be.
  bool isTooFar(const Pool& pool) const {
    return !isFault() && pool.witness(probe) != nullptr && pool.witness(probe)->depth > pool.maxCycles();
  }
  bool isOpen(const Pool& pool) const { return !closed && !isReached(pool); }
};

using Goals = std::deque<Goal>;

}  // namespace tecs::search

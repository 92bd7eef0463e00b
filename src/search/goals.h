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
  /// No run meets it.
  std::atomic<bool> proved{false};
  /// The solver has run out of budget on it, so it is asked about alone and holds up no other goal.
  std::atomic<bool> solverTimedOut{false};
  /// How often the solver has run out of budget on it even with most inputs held. Each time halves how often a
  /// narrow sweep asks about it.
  std::atomic<unsigned> narrowTimeouts{0};
  /// An attempt at a proof has failed, so it is worth pursuing alone too.
  std::atomic<bool> proofFailed{false};
  /// Its share of the work, relative to other goals. Zero if another goal stands for it.
  std::atomic<float> weight{1};
  /// The work that the search has spent on it alone.
  std::atomic<Ticks> searchEffort{0};

  bool isFault() const { return probe == ir::kNone; }
  bool isReached(const Pool& pool) const {
    return isFault() ? pool.hasFault(fault) : pool.witness(probe) != nullptr && !isTooFar(pool);
  }
  /// Met, but only by a run that is longer than a test may be.
  bool isTooFar(const Pool& pool) const {
    return !isFault() && pool.witness(probe) != nullptr && pool.witness(probe)->depth > pool.maxCycles();
  }
  bool isOpen(const Pool& pool) const { return !proved && !isReached(pool); }
};

using Goals = std::deque<Goal>;

}  // namespace tecs::search

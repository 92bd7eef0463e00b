#pragma once

#include "engine/mode_scout.h"
#include "engine/shared_state.h"
#include "engine/stride_scheduler.h"
#include "prove/prover.h"
#include "search/assumptions.h"
#include "search/enumerator.h"
#include "search/fuzzer.h"
#include "search/timers.h"

namespace tecs::engine {

/// One thread of the goal-directed engine. It has every strategy, and shares its work among them,
/// so a run with one job does all that a run with many does. Search and proof feed each other: reached states guide the
/// guesses at invariants, and a wrong guess leads the search to a new state.
class Worker : private prove::Evidence {
 public:
  /// It adds terms to `circuit`, so each worker needs its own.
  Worker(SharedState& shared, symbolic::Circuit& circuit, uint64_t seed);

  /// Invariants are not shared between workers, so it pays to keep proofs with the same ones.
  enum class Bias : uint8_t { None, Search, Proof };

  /// Proves the goals that fold away. They cost nothing, and should not wait their turn.
  void proveFolded();
  /// All includes the search for faults, which goes on for a while after the last goal.
  enum class Until : uint8_t { GoalsAreDecided, AllIsDone };
  void run(const Deadline& deadline, Bias bias, Until until);
  /// Only proves, until every goal of a proofs-only task has had its rounds.
  void proveAll(const Deadline& deadline);
  /// One attempt to find a witness for a fault, or to rule it out.
  void attemptFault(const SharedState::Attempt& attempt, const Deadline& deadline);

  search::Explorer& explorer() { return explorer_; }
  search::Searcher& searcher() { return searcher_; }
  search::AssumptionCheck& assumptions() { return assumptions_; }

 private:
  struct Strategy {
    const char* name;
    /// Does a little work; false if it has none for now.
    bool (Worker::*step)(const Deadline&);
    /// Its share of the work while probes are open, and after that.
    unsigned share;
    unsigned lateShare;
  };

  StrideScheduler::Turn takeTurn(const Strategy& strategy, const Deadline& deadline);
  bool fuzz(const Deadline& deadline);
  bool runTimers(const Deadline& deadline);
  bool sweep(const Deadline& deadline);
  bool sweepNarrowly(const Deadline& deadline);
  bool pursue(const Deadline& deadline);
  bool enumerate(const Deadline& deadline);
  bool listModes(const Deadline& deadline);
  bool prove(const Deadline& deadline);
  /// One attempt at a proof. Whether to go on.
  bool proveAndList(const Deadline& deadline);
  void lookForBlocker(const Deadline& deadline);
  bool findFaults(const Deadline& deadline);
  bool checkAssumptions(const Deadline& deadline);

  size_t size() override;
  ir::Word valueAt(size_t state, ir::Address cell) override { return states_[state]->snapshot.at(cell); }
  std::optional<size_t> advance(size_t state, logic::Term condition, const Budget& budget) override;

  SharedState& shared_;
  search::Explorer explorer_;
  search::Fuzzer fuzzer_;
  search::Timers timers_;
  search::Enumerator enumerator_;
  search::Searcher searcher_;
  search::AssumptionCheck assumptions_;
  prove::Prover prover_;
  prove::Summarizer summarize_;
  ModeScout modes_{shared_, prover_, explorer_, summarize_};
  size_t proofs_ = 0;
  std::vector<const search::ReachedState*> states_;
  const search::Goal* wantedFault_ = nullptr;
  /// The state from which the prover has last tried to go on.
  const search::ReachedState* lastTried_ = &shared_.pool.root();
};

}  // namespace tecs::engine

#pragma once

#include "search/pool.h"

namespace tecs::search {

/// One thread's runner. Every cycle of every strategy goes through it, and a state goes to the pool if it hits a new
/// probe or shows a new feature, or does so much sooner than was known. Nothing else adds to the pool, so every state
/// there is one that the program has really reached.
class Explorer {
 public:
  /// `shape` must outlive it.
  Explorer(Pool& pool, const StateShape& shape);

  Pool& pool() const { return pool_; }
  const StateShape& shape() const { return shape_; }
  const concrete::Runner& runner() const { return runner_; }
  const ir::Type& typeOfInput(ir::Address input) const { return runner_.program().types[inputTypes_[input]]; }

  void startAt(const ReachedState& state);
  /// Runs one cycle. False if it does not complete or passes the horizon; then start anew.
  /// Throws InputError if the program loops for ever.
  bool step(std::span<const ir::Change> changes = {});
  /// Runs steps as far as they complete, and at most until `depth`. Whether all that ran completed.
  bool play(std::span<const ir::Step> steps, const std::function<void()>& afterCycle, uint32_t depth = UINT32_MAX);
  const concrete::CycleResult& lastResult() const { return lastResult_; }
  /// The current state as a state, new or not.
  const ReachedState& keep();
  /// The same, unless the pool has one whose memories are equal. Its way may be another.
  const ReachedState& keepUnlessKnown();
  /// The state just before the last cycle of `state`, which must not be the root.
  const ReachedState& keepBefore(const ReachedState& state);

  /// How many probes this thread has been the first to hit.
  size_t discoveries() const { return discoveries_; }
  /// How many of its cycles have come to an ir::StmtKind::GiveUp.
  size_t giveUps() const { return giveUps_; }
  /// A hash of the modes' values.
  uint64_t configuration() const { return configuration_; }

 private:
  void chargeCycle(size_t changes);
  void findFeatures();
  void offer(uint64_t key, bool minor);
  uint64_t hashOfState() const;
  const ReachedState& addState();

  Pool& pool_;
  const StateShape& shape_;
  concrete::Runner runner_;
  std::vector<ir::TypeId> inputTypes_;
  const ReachedState* base_ = nullptr;
  std::vector<ir::Step> steps_;
  uint32_t depth_ = 0;
  concrete::CycleResult lastResult_;
  std::vector<Feature> features_;
  uint64_t configuration_ = 0;
  /// What this thread has already offered to the pool, which spares it the lock.
  std::vector<uint64_t> flagValuesSeen_;
  std::unordered_map<uint64_t, uint32_t> depthsSeen_;
  std::vector<ir::Word> counterValues_;
  std::unordered_map<const ReachedState*, const ReachedState*> befores_;
  /// Work that does not yet make a whole tick.
  uint64_t effort_ = 0;
  size_t discoveries_ = 0;
  size_t giveUps_ = 0;
};

}  // namespace tecs::search

#pragma once

#include <algorithm>
#include <atomic>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <unordered_map>

#include "concrete/runner.h"
#include "search/state_shape.h"

namespace tecs::search {

/// A state that the program has been seen to reach, and the way there.
struct ReachedState {
  const ReachedState* parent = nullptr;
  /// From the parent.
  std::vector<ir::Step> steps;
  /// Cycles from the initial state.
  uint32_t depth = 0;
  uint32_t number = 0;
  concrete::Snapshot snapshot;
  /// The number of probes and flag values to which this is the shortest known way.
  std::atomic<int> majorFeatures{0};
  /// The same for what matters less: pairs of modes, and the values of counters.
  std::atomic<int> minorFeatures{0};

  ir::Test test() const;
};

/// Something that a state can show, for which it is worth keeping.
struct Feature {
  uint64_t key;
  bool minor;
};

/// The states reached so far, shared by all threads. States are never removed or moved.
class Pool {
 public:
  Pool(std::shared_ptr<const concrete::Executable> executable, uint32_t maxCycles);

  const std::shared_ptr<const concrete::Executable>& executable() const { return executable_; }
  uint32_t maxCycles() const { return maxCycles_; }
  /// Runs go on past the longest test, since a goal met out there needs no more attempts at a proof.
  uint32_t horizon() const;

  size_t size() const { return size_; }
  uint32_t deepest() const { return deepest_; }
  const ReachedState& at(size_t number) const;
  const ReachedState& root() const { return at(0); }

  /// The state whose last cycle hits the probe soonest, if any does.
  const ReachedState* witness(ir::ProbeId probe) const { return witnesses_[probe]; }
  /// Whether reaching something after `depth` cycles is enough of a gain on `known` to keep the state.
  bool improves(uint32_t depth, const ReachedState* known) const {
    if (known == nullptr || depth < known->depth - known->depth / kLeastGainParts) return true;
    return depth <= maxCycles_ && known->depth > maxCycles_;
  }
  /// The state that has the feature, if any.
  const ReachedState* holder(uint64_t key) const;

  /// A hash of all memories that matter tells states apart. Keeps the first state that has each.
  void noteHash(uint64_t hash, const ReachedState& state);
  const ReachedState* stateWith(uint64_t hash) const;
  size_t distinctStates() const;
  const ReachedState& add(const ReachedState& parent, std::vector<ir::Step> steps, concrete::Snapshot snapshot,
                          std::span<const ir::ProbeId> hits, std::span<const Feature> features);

  /// Keeps the way to a fault, if it is the shortest so far. Its last cycle has made `hits` before the fault.
  void addFault(const ir::Fault& fault, const ReachedState& from, const std::vector<ir::Step>& steps,
                std::span<const ir::ProbeId> hits);
  bool hasFault(const ir::Fault& fault) const;
  std::map<ir::Fault, ir::Test> faults() const;
  /// Those too that only runs longer than a test commit.
  std::set<ir::Fault> committedFaults() const;
  size_t faultCount() const;
  /// A fault that a run has committed after it hit the probe, in the same cycle.
  std::optional<ir::Fault> faultAfter(ir::ProbeId probe) const;

  void noteCompletedCycle() {
    if (!hasCompletedACycle_) hasCompletedACycle_ = true;
  }
  bool hasCompletedACycle() const { return hasCompletedACycle_; }

 private:
  /// A way must be shorter by one part in so many. Keeping every gain would fill the pool with near copies.
  static constexpr uint32_t kLeastGainParts = 8;

  std::shared_ptr<const concrete::Executable> executable_;
  uint32_t maxCycles_;
  mutable std::mutex mutex_;
  std::deque<ReachedState> states_;
  std::atomic<size_t> size_{1};
  std::atomic<uint32_t> deepest_{0};
  std::vector<std::atomic<const ReachedState*>> witnesses_;
  std::unordered_map<uint64_t, const ReachedState*> holders_;
  std::unordered_map<uint64_t, const ReachedState*> statesByHash_;
  struct FaultWitness {
    const ReachedState* from;
    std::vector<ir::Step> steps;
    uint64_t depth;
  };
  std::map<ir::Fault, FaultWitness> faults_;
  std::set<ir::Fault> committedFaults_;
  std::map<ir::ProbeId, ir::Fault> faultsAfter_;
  std::atomic<bool> hasCompletedACycle_{false};
};

}  // namespace tecs::search

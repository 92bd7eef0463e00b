#include "search/pool.h"

namespace tecs::search {
namespace {

// A further horizon tells more goals how many cycles they need, and lets each timer take longer.
constexpr uint64_t kHorizonInLongestTests = 20;
constexpr uint64_t kNearestHorizon = 2'000'000;

void append(ir::Test& test, const std::vector<ir::Step>& steps) {
  for (const ir::Step& step : steps) {
    if (step.changes.empty() && !test.steps.empty()) {
      test.steps.back().cycles += step.cycles;
    } else {
      test.steps.push_back(step);
    }
  }
}

uint64_t cyclesOf(const std::vector<ir::Step>& steps) {
  uint64_t cycles = 0;
  for (const ir::Step& step : steps) cycles += step.cycles;
  return cycles;
}

}  // namespace

ir::Test ReachedState::test() const {
  std::vector<const ReachedState*> way;
  for (const ReachedState* state = this; state != nullptr; state = state->parent) way.push_back(state);
  ir::Test result;
  for (auto state = way.rbegin(); state != way.rend(); ++state) append(result, (*state)->steps);
  return result;
}

Pool::Pool(std::shared_ptr<const concrete::Executable> executable, uint32_t maxCycles)
    : executable_(std::move(executable)), maxCycles_(maxCycles) {
  concrete::Runner runner(executable_);
  witnesses_ = std::vector<std::atomic<const ReachedState*>>(runner.program().probeCount);
  ReachedState& root = states_.emplace_back();
  root.snapshot = runner.save();
  root.majorFeatures = 1;
}

uint32_t Pool::horizon() const {
  return static_cast<uint32_t>(std::clamp<uint64_t>(kHorizonInLongestTests * maxCycles_, kNearestHorizon, INT32_MAX));
}

const ReachedState& Pool::at(size_t number) const {
  const std::lock_guard lock(mutex_);
  return states_[number];
}

const ReachedState* Pool::holder(uint64_t key) const {
  const std::lock_guard lock(mutex_);
  const auto found = holders_.find(key);
  return found != holders_.end() ? found->second : nullptr;
}

void Pool::noteHash(uint64_t hash, const ReachedState& state) {
  const std::lock_guard lock(mutex_);
  statesByHash_.emplace(hash, &state);
}

const ReachedState* Pool::stateWith(uint64_t hash) const {
  const std::lock_guard lock(mutex_);
  const auto found = statesByHash_.find(hash);
  return found != statesByHash_.end() ? found->second : nullptr;
}

size_t Pool::distinctStates() const {
  const std::lock_guard lock(mutex_);
  return statesByHash_.size();
}

const ReachedState& Pool::add(const ReachedState& parent, std::vector<ir::Step> steps, concrete::Snapshot snapshot,
                              std::span<const ir::ProbeId> hits, std::span<const Feature> features) {
  const std::lock_guard lock(mutex_);
  ReachedState& state = states_.emplace_back();
  state.parent = &parent;
  state.depth = parent.depth + static_cast<uint32_t>(cyclesOf(steps));
  state.steps = std::move(steps);
  state.number = static_cast<uint32_t>(states_.size() - 1);
  state.snapshot = std::move(snapshot);
  const auto takesOver = [&](const ReachedState* known, std::atomic<int> ReachedState::* count) {
    if (known != nullptr && known->depth <= state.depth) return false;
    if (known != nullptr) --(states_[known->number].*count);
    ++(state.*count);
    return true;
  };
  for (const ir::ProbeId probe : hits) {
    if (takesOver(witnesses_[probe], &ReachedState::majorFeatures)) witnesses_[probe] = &state;
  }
  for (const Feature& feature : features) {
    const ReachedState*& known = holders_[feature.key];
    if (takesOver(known, feature.minor ? &ReachedState::minorFeatures : &ReachedState::majorFeatures)) known = &state;
  }
  deepest_ = std::max(deepest_.load(), state.depth);
  size_ = states_.size();
  return state;
}

void Pool::addFault(const ir::Fault& fault, const ReachedState& from, const std::vector<ir::Step>& steps,
                    std::span<const ir::ProbeId> hits) {
  const std::lock_guard lock(mutex_);
  committedFaults_.insert(fault);
  for (const ir::ProbeId probe : hits) {
    if (witnesses_[probe] == nullptr) faultsAfter_.emplace(probe, fault);
  }
  const uint64_t depth = from.depth + cyclesOf(steps);
  if (depth > maxCycles_) return;
  const auto known = faults_.find(fault);
  if (known == faults_.end() || depth < known->second.depth) faults_[fault] = {&from, steps, depth};
}

bool Pool::hasFault(const ir::Fault& fault) const {
  const std::lock_guard lock(mutex_);
  return faults_.contains(fault);
}

std::set<ir::Fault> Pool::committedFaults() const {
  const std::lock_guard lock(mutex_);
  return committedFaults_;
}

size_t Pool::faultCount() const {
  const std::lock_guard lock(mutex_);
  return committedFaults_.size();
}

std::optional<ir::Fault> Pool::faultAfter(ir::ProbeId probe) const {
  const std::lock_guard lock(mutex_);
  const auto found = faultsAfter_.find(probe);
  if (found == faultsAfter_.end()) return std::nullopt;
  return found->second;
}

std::map<ir::Fault, ir::Test> Pool::faults() const {
  const std::lock_guard lock(mutex_);
  std::map<ir::Fault, ir::Test> result;
  for (const auto& [fault, witness] : faults_) {
    result[fault] = witness.from->test();
    append(result[fault], witness.steps);
  }
  return result;
}

}  // namespace tecs::search

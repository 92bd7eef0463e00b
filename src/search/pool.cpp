#include "search/pool.h"

namespace tecs::search {
namespace {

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
  for (const ReachedState* visit = this; visit != nullptr; visit = visit->parent) way.push_back(visit);
  ir::Test result;
  for (auto visit = way.rbegin(); visit != way.rend(); ++visit) append(result, (*visit)->steps);
  return result;
}

Pool::Pool(std::shared_ptr<const concrete::Executable> executable, uint32_t maxCycles)
    : executable_(std::move(executable)), maxCycles_(maxCycles) {
  concrete::Runner runner(executable_);
  witnesses_ = std::vector<std::atomic<const ReachedState*>>(runner.program().probeCount);
  ReachedState& root = visits_.emplace_back();
  root.snapshot = runner.save();
  root.firsts = 1;
}

const ReachedState& Pool::at(size_t number) const {
  const std::lock_guard lock(mutex_);
  return visits_[number];
}

const ReachedState* Pool::holder(uint64_t key) const {
  const std::lock_guard lock(mutex_);
  const auto found = holders_.find(key);
  return found != holders_.end() ? found->second : nullptr;
}

const ReachedState& Pool::add(const ReachedState& parent, std::vector<ir::Step> steps, concrete::Snapshot snapshot,
                              std::span<const ir::ProbeId> hits, std::span<const Feature> features) {
  const std::lock_guard lock(mutex_);
  ReachedState& visit = visits_.emplace_back();
  visit.parent = &parent;
  visit.depth = parent.depth + static_cast<uint32_t>(cyclesOf(steps));
  visit.steps = std::move(steps);
  visit.number = static_cast<uint32_t>(visits_.size() - 1);
  visit.snapshot = std::move(snapshot);
  const auto takesOver = [&](const ReachedState* known, std::atomic<int> ReachedState::* count) {
    if (known != nullptr && known->depth <= visit.depth) return false;
    if (known != nullptr) --(visits_[known->number].*count);
    ++(visit.*count);
    return true;
  };
  for (const ir::ProbeId probe : hits) {
    if (takesOver(witnesses_[probe], &ReachedState::firsts)) witnesses_[probe] = &visit;
  }
  for (const Feature& feature : features) {
    const ReachedState*& known = holders_[feature.key];
    if (takesOver(known, feature.minor ? &ReachedState::variations : &ReachedState::firsts)) known = &visit;
  }
  deepest_ = std::max(deepest_.load(), visit.depth);
  size_ = visits_.size();
  return visit;
}

void Pool::addFault(const ir::Fault& fault, const ReachedState& from, const std::vector<ir::Step>& steps) {
  const uint64_t depth = from.depth + cyclesOf(steps);
  if (depth > maxCycles_) return;
  const std::lock_guard lock(mutex_);
  const auto known = faults_.find(fault);
  if (known == faults_.end() || depth < known->second.depth) faults_[fault] = {&from, steps, depth};
}

bool Pool::hasFault(const ir::Fault& fault) const {
  const std::lock_guard lock(mutex_);
  return faults_.contains(fault);
}

std::map<ir::Fault, ir::Test> Pool::faults() const {
  const std::lock_guard lock(mutex_);
  std::map<ir::Fault, ir::Test> result;
  for (const auto& [fault, witness] : faults_) append(result[fault] = witness.from->test(), witness.steps);
  return result;
}

}  // namespace tecs::search

#include "search/explorer.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/error.h"
#include "support/random.h"
#include "support/work.h"

namespace tecs::search {
namespace {

// Past this many states, only probes and flag values keep one. More give the search more starts, and less work on each.
constexpr size_t kMostStatesForMinorFeatures = 6000;
// Each mode is paired with this many that follow it, which are those of nearby operators. More find more
// combinations, and fill the pool sooner.
constexpr size_t kPairedModes = 12;
// Inputs that are held beyond this depth are taken to run out a timer.
constexpr uint32_t kLeastTimerDepth = 64;
// Beyond 2 to this power, a counter's size makes no more features.
constexpr int kLargestCounterExponent = 18;

// What running the program costs. A small cycle takes less than a tick, so these count in parts of one.
constexpr uint64_t kEffortPerTick = 1024;
constexpr uint64_t kEffortOfACycle = 100;
constexpr uint64_t kEffortOfAChange = 16;
constexpr uint64_t kEffortOfAHit = 16;
constexpr uint64_t kEffortOfATurn = 40;
constexpr uint64_t kEffortOfAPair = 16;
constexpr uint64_t kCellsPerEffort = 64;
constexpr size_t kRestoredCellsPerTick = 20'000;
constexpr size_t kSavedCellsPerTick = 5'000;
constexpr Ticks kTicksToAddAState = 3;

enum Kind : uint64_t { kFlag, kPair, kCounter, kConfiguration };

uint64_t keyOf(Kind kind, std::initializer_list<uint64_t> parts) {
  uint64_t key = kind;
  for (const uint64_t part : parts) key = hashCombine(key, part);
  return key;
}

/// Changes at each of the counter's marks, and at each fourfold of its size.
uint64_t bandOf(const StateShape::Counter& counter, ir::Word word) {
  const double value = ir::toNumber(counter.scalar, word);
  const int size = std::fabs(value) >= 1 ? 1 + std::min(std::ilogb(value), kLargestCounterExponent) / 2 : 0;
  const auto marksPassed = std::ranges::upper_bound(counter.marks, value) - counter.marks.begin();
  // The sign takes the lowest bit, and the size the next five.
  return marksPassed * 64 + size * 2 + (value < 0 ? 1 : 0);
}

}  // namespace

Explorer::Explorer(Pool& pool, const StateShape& shape)
    : pool_(pool),
      shape_(shape),
      runner_(pool.executable()),
      inputTypes_(runner_.program().inputCells),
      flagValuesSeen_(shape.flags.size()),
      counterValues_(shape.counters.size()) {
  for (const ir::Port& port : runner_.program().inputs) {
    ir::forEachScalar(runner_.program().types, port.type,
                      [&](uint32_t offset, ir::TypeId type) { inputTypes_[port.address + offset] = type; });
  }
  startAt(pool.root());
  pool.noteHash(hashOfState(), pool.root());
}

void Explorer::startAt(const ReachedState& state) {
  runner_.restore(state.snapshot);
  base_ = &state;
  steps_.clear();
  depth_ = state.depth;
  for (size_t i = 0; i < counterValues_.size(); ++i) counterValues_[i] = runner_.memory()[shape_.counters[i].cell];
  Work::spend(1 + runner_.memory().size() / kRestoredCellsPerTick);
}

void Explorer::offer(uint64_t key, bool minor) {
  if (pool_.improves(depth_, pool_.holder(key))) features_.push_back({key, minor});
}

void Explorer::findFeatures() {
  const std::span<const ir::Word> memory = runner_.memory();
  features_.clear();
  for (size_t i = 0; i < shape_.flags.size(); ++i) {
    const uint64_t bit = uint64_t{1} << (memory[shape_.flags[i]] & 63);
    if ((flagValuesSeen_[i] & bit) != 0) continue;
    flagValuesSeen_[i] |= bit;
    offer(keyOf(kFlag, {i, bit}), false);
  }
  configuration_ = 0;
  for (const ir::Address mode : shape_.modes) configuration_ = configuration_ * 0x9e3779b97f4a7c15ULL + memory[mode];
  const auto isFirstOffer = [&](uint64_t key) {
    const auto [seen, isNew] = depthsSeen_.try_emplace(key, depth_);
    if (!isNew && depth_ >= seen->second / 2) return false;
    seen->second = depth_;
    return true;
  };
  const bool wantsMinor = pool_.size() < kMostStatesForMinorFeatures;
  if (wantsMinor && isFirstOffer(keyOf(kConfiguration, {configuration_}))) {
    for (size_t i = 0; i < shape_.modes.size(); ++i) {
      for (size_t j = i + 1; j < std::min(shape_.modes.size(), i + 1 + kPairedModes); ++j) {
        const uint64_t key = keyOf(kPair, {i, j, memory[shape_.modes[i]], memory[shape_.modes[j]]});
        if (isFirstOffer(key)) offer(key, true);
      }
    }
    effort_ += shape_.modes.size() * kPairedModes * kEffortOfAPair;
  }
  // While inputs are held a counter is a timer, and its value counts anew in each configuration.
  const bool timing = wantsMinor && steps_.back().cycles > 1;
  for (size_t i = 0; i < shape_.counters.size(); ++i) {
    const ir::Word value = memory[shape_.counters[i].cell];
    if (std::exchange(counterValues_[i], value) == value) continue;
    const uint64_t key = keyOf(
        kCounter, {i, bandOf(shape_.counters[i], value), timing && depth_ > kLeastTimerDepth ? configuration_ : 0});
    if (isFirstOffer(key)) offer(key, true);
  }
}

void Explorer::chargeCycle(size_t changes) {
  effort_ += kEffortOfACycle + changes * kEffortOfAChange + shape_.flags.size();
  effort_ += runner_.hits().size() * kEffortOfAHit + runner_.turns() * kEffortOfATurn;
  effort_ += runner_.memory().size() / kCellsPerEffort;
  Work::spend(effort_ / kEffortPerTick);
  effort_ %= kEffortPerTick;
}

bool Explorer::step(std::span<const ir::Change> changes) {
  lastResult_ = {};
  if (depth_ >= pool_.horizon()) return false;
  std::vector<ir::Change> effective;
  for (const ir::Change& change : changes) {
    if (runner_.inputs()[change.input] == change.value) continue;
    runner_.set(change.input, change.value);
    effective.push_back(change);
  }
  if (effective.empty() && !steps_.empty()) {
    ++steps_.back().cycles;
  } else {
    steps_.push_back({std::move(effective)});
  }
  ++depth_;
  lastResult_ = runner_.cycle();
  chargeCycle(changes.size());
  if (lastResult_.ending == concrete::Ending::EndlessLoop) {
    const ir::Location& at = lastResult_.location;
    throw InputError(at.file != ir::kNone ? runner_.program().files[at.file].name : "the program", at.line,
                     "this loop does not end on some inputs; bound it, or rule those inputs out with --assume");
  }
  if (lastResult_.ending == concrete::Ending::Fault) pool_.addFault(lastResult_.fault, *base_, steps_, runner_.hits());
  if (lastResult_.ending == concrete::Ending::GaveUp) ++giveUps_;
  if (!lastResult_.completed()) return false;
  pool_.noteCompletedCycle();
  findFeatures();
  const auto isNew = [&](ir::ProbeId probe) { return pool_.improves(depth_, pool_.witness(probe)); };
  if (!features_.empty() || std::ranges::any_of(runner_.hits(), isNew)) addState();
  return true;
}

uint64_t Explorer::hashOfState() const {
  const std::span<const ir::Word> memory = runner_.memory();
  uint64_t hash = 0;
  for (const ir::Address cell : shape_.memories) hash = hashCombine(hash, memory[cell]);
  return hash;
}

const ReachedState& Explorer::addState() {
  discoveries_ += std::ranges::count(runner_.hits(), nullptr, [&](ir::ProbeId probe) { return pool_.witness(probe); });
  base_ = &pool_.add(*base_, std::exchange(steps_, {}), runner_.save(), runner_.hits(), features_);
  pool_.noteHash(hashOfState(), *base_);
  Work::spend(kTicksToAddAState + runner_.memory().size() / kSavedCellsPerTick);
  return *base_;
}

const ReachedState& Explorer::keep() { return steps_.empty() ? *base_ : addState(); }

const ReachedState& Explorer::keepUnlessKnown() {
  const ReachedState* known = pool_.stateWith(hashOfState());
  return known != nullptr && known->depth <= depth_ ? *known : keep();
}

const ReachedState& Explorer::keepBefore(const ReachedState& state) {
  const ReachedState*& before = befores_[&state];
  if (before != nullptr) return *before;
  startAt(*state.parent);
  const bool completed = play(state.steps, [] {}, state.depth - 1);
  before = completed ? &keep() : state.parent;
  return *before;
}

bool Explorer::play(std::span<const ir::Step> steps, const std::function<void()>& afterCycle, uint32_t depth) {
  for (const ir::Step& next : steps) {
    for (uint32_t cycle = 0; cycle < next.cycles && depth_ < depth; ++cycle) {
      if (!step(cycle == 0 ? std::span(next.changes) : std::span<const ir::Change>())) return false;
      afterCycle();
    }
  }
  return true;
}

}  // namespace tecs::search

#include "search/frontier.h"

#include <algorithm>

namespace tecs::search {
namespace {

// Deeper unrollings seldom end within a budget. Going on from a later state is cheaper.
constexpr uint32_t kDeepestUnrolling = 128;
// The initial state gives the shortest tests, and a state with a major feature is where new logic starts. Flatter
// worths try more states, each less deeply.
constexpr double kWorthOfInitialState = 64;
constexpr double kWorthOfMajorState = 4;
constexpr double kWorthOfMinorState = 1;
constexpr double kWorthOfOtherState = 0.25;
// A state's next turn is expected to cost this many times all its earlier ones, since each goes half as deep again.
constexpr double kCostGrowth = 2;
// The cost of looking through the entries.
constexpr size_t kEntriesPerTick = 100;

/// How much work a state deserves, beside others.
double worthOf(const ReachedState& state) {
  if (state.parent == nullptr) return kWorthOfInitialState;
  if (state.majorFeatures > 0) return kWorthOfMajorState;
  return state.minorFeatures > 0 ? kWorthOfMinorState : kWorthOfOtherState;
}

}  // namespace

std::optional<Frontier::Turn> Frontier::next() {
  const std::lock_guard lock(mutex_);
  while (entries_.size() < pool_.size()) entries_.push_back({&pool_.at(entries_.size())});
  const double usualTurn = 1 + static_cast<double>(firstTurns_) / static_cast<double>(tried_ + 1);
  Entry* best = nullptr;
  double least = 0;
  // The newest first: it is where the search has just got to.
  for (auto entry = entries_.rbegin(); entry != entries_.rend(); ++entry) {
    if (entry->busy || entry->depth >= kDeepestUnrolling) continue;
    const double cost =
        (usualTurn * (entry->depth + 1) + kCostGrowth * static_cast<double>(entry->spent)) / worthOf(*entry->state);
    if (best == nullptr || cost < least) {
      best = &*entry;
      least = cost;
    }
  }
  Work::spend(entries_.size() / kEntriesPerTick);
  if (best == nullptr) return std::nullopt;
  best->busy = true;
  const uint32_t end = best->depth + 1 + best->depth / 2;
  return Turn{best->state, best->depth, end};
}

void Frontier::done(const Turn& turn, Ticks spent) {
  const std::lock_guard lock(mutex_);
  Entry& entry = entries_[turn.from->number];
  entry = {entry.state, turn.end, entry.spent + spent, false};
  if (turn.first != 0) return;
  firstTurns_ += spent;
  ++tried_;
}

size_t Frontier::statesTried() const {
  const std::lock_guard lock(mutex_);
  return tried_;
}

uint32_t Frontier::depthFromStart() const {
  const std::lock_guard lock(mutex_);
  return entries_.empty() ? 0 : entries_[0].depth;
}

}  // namespace tecs::search

#include "search/frontier.h"

#include <algorithm>

namespace tecs::search {
namespace {

constexpr uint32_t kDeepestUnrolling = 128;

/// How much work a visit deserves, beside others.
double worthOf(const ReachedState& visit) {
  if (visit.parent == nullptr) return 64;
  if (visit.firsts > 0) return 4;
  return visit.variations > 0 ? 1 : 0.25;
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
        (usualTurn * (entry->depth + 1) + 2 * static_cast<double>(entry->spent)) / worthOf(*entry->visit);
    if (best == nullptr || cost < least) {
      best = &*entry;
      least = cost;
    }
  }
  Work::spend(entries_.size() / 100);
  if (best == nullptr) return std::nullopt;
  best->busy = true;
  const uint32_t end = best->depth + 1 + best->depth / 2;
  return Turn{best->visit, best->depth, end};
}

void Frontier::done(const Turn& turn, Ticks spent) {
  const std::lock_guard lock(mutex_);
  Entry& entry = entries_[turn.from->number];
  entry = {entry.visit, turn.end, entry.spent + spent, false};
  if (turn.first != 0) return;
  firstTurns_ += spent;
  ++tried_;
}

size_t Frontier::visitsTried() const {
  const std::lock_guard lock(mutex_);
  return tried_;
}

uint32_t Frontier::depthFromStart() const {
  const std::lock_guard lock(mutex_);
  return entries_.empty() ? 0 : entries_[0].depth;
}

}  // namespace tecs::search

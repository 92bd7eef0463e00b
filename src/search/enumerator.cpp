#include "search/enumerator.h"

#include <algorithm>

namespace tecs::search {

using logic::Term;

namespace {

// In a larger cone, each cycle and each state cost too much.
constexpr size_t kMostTerms = 400'000;
constexpr size_t kMostMemories = 2'000;

}  // namespace

void Enumerator::startOn(const Goal& goal) {
  const std::optional<symbolic::Cone> cone = symbolic::coneOf(circuit_, goal.term, kMostTerms);
  if (!cone || cone->memories.empty()) return;
  const auto holdsCone = [&](const std::vector<Term>& list) { return std::ranges::includes(list, cone->memories); };
  const auto liesInCone = [&](const std::vector<Term>& list) { return std::ranges::includes(cone->memories, list); };
  if (std::ranges::any_of(closed_, holdsCone) || std::ranges::any_of(abandoned_, liesInCone)) return;
  std::vector<Letter> alphabet = alphabetOf(explorer_.runner().program(), circuit_, *cone);
  if (alphabet.empty()) return;
  walk_.emplace(circuit_, explorer_, *cone, std::move(alphabet));
  memories_ = cone->memories;
}

bool Enumerator::run(const Goals& goals, const Budget& budget) {
  if (explorer_.shape().memories.size() > kMostMemories) return false;
  const auto needsAList = [&](const Goal& goal) { return goal.proofFailed && goal.isOpen(explorer_.pool()); };
  for (auto goal = goals.begin(); goal != goals.end() && !walk_; ++goal) {
    if (!needsAList(*goal) || !considered_.insert(&*goal).second) continue;
    startOn(*goal);
    if (budget.exhausted()) break;
  }
  if (!walk_) return budget.exhausted();

  const StateWalk::Progress progress = walk_->run(budget);
  if (progress == StateWalk::Progress::Going) return true;
  const bool isWhole = progress == StateWalk::Progress::Ended;
  (isWhole ? closed_ : abandoned_).push_back(memories_);
  if (isWhole) finished_ = std::make_unique<StateSpace>(StateSpace{memories_, std::move(walk_->table())});
  walk_.reset();
  return true;
}

}  // namespace tecs::search

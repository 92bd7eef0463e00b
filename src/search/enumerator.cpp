#include "search/enumerator.h"

#include <algorithm>

namespace tecs::search {

using logic::Term;

namespace {

// Larger limits finish more lists, and waste more on a counter that never ends.
constexpr size_t kMostTerms = 400'000;
constexpr size_t kMostMemories = 2'000;
constexpr size_t kMostStates = 1'000'000;
constexpr size_t kMostBytes = size_t{128} << 20;
// What a cycle costs, in parts of a tick.
constexpr uint64_t kEffortPerTick = 128;
constexpr uint64_t kEffortOfACycle = 50;
constexpr uint64_t kEffortOfATurn = 10;
constexpr uint64_t kEffortOfAHit = 2;

}  // namespace

void Enumerator::startOn(const Goal& goal) {
  const StateShape& shape = explorer_.shape();
  const std::optional<symbolic::Cone> cone =
      shape.memories.size() <= kMostMemories ? symbolic::coneOf(circuit_, goal.term, kMostTerms) : std::nullopt;
  if (!cone || cone->memories.empty()) return;
  const auto holdsCone = [&](const std::vector<Term>& list) { return std::ranges::includes(list, cone->memories); };
  const auto liesInCone = [&](const std::vector<Term>& list) { return std::ranges::includes(cone->memories, list); };
  if (std::ranges::any_of(closed_, holdsCone) || std::ranges::any_of(abandoned_, liesInCone)) return;
  alphabet_ = alphabetOf(explorer_.runner().program(), circuit_, *cone);
  if (alphabet_.empty()) return;

  std::vector<ir::Address> keyCells;
  for (const Term memory : cone->memories) keyCells.push_back(circuit_.symbolOf(memory).cell);
  std::ranges::sort(keyCells);
  std::vector<ir::Address> otherCells;
  std::ranges::set_difference(shape.memories, keyCells, std::back_inserter(otherCells));
  current_ = std::make_unique<StateSpace>(StateSpace{cone->memories, {keyCells, otherCells}});

  if (!runner_) runner_.emplace(explorer_.pool().executable());
  replayed_.resize(runner_->program().probeCount);
  runner_->reset();
  current_->table.add(runner_->memory());
  arrivals_.assign(1, {});
  next_ = 0;
}

bool Enumerator::isNews(const concrete::CycleResult& result) {
  if (result.ending == concrete::Ending::Fault) return faults_.insert(result.fault).second;
  if (!result.completed()) return false;
  bool isNew = false;
  for (const ir::ProbeId probe : runner_->hits()) {
    if (replayed_[probe]) continue;
    replayed_[probe] = true;
    isNew = isNew || explorer_.pool().witness(probe) == nullptr;
  }
  return isNew;
}

void Enumerator::replay(Arrival last) {
  std::vector<uint32_t> letters{last.letter};
  for (uint32_t state = last.from; state != 0; state = arrivals_[state].from)
    letters.push_back(arrivals_[state].letter);
  explorer_.startAt(explorer_.pool().root());
  while (!letters.empty() && explorer_.step(alphabet_[letters.back()])) letters.pop_back();
}

/// The cells that the circuit has no memory for keep what the last cycle left there, since nothing depends on them.
void Enumerator::tryLetter(uint32_t letter) {
  current_->table.forEachCell(next_, [&](ir::Address cell, ir::Word word) { runner_->set(cell, word); });
  runner_->set(alphabet_[letter]);
  const concrete::CycleResult result = runner_->cycle();
  if (isNews(result)) replay({next_, letter});
  if (result.completed() && current_->table.add(runner_->memory())) arrivals_.push_back({next_, letter});

  effort_ += kEffortOfACycle + explorer_.shape().memories.size() + runner_->turns() * kEffortOfATurn +
             runner_->hits().size() * kEffortOfAHit;
  Work::spend(effort_ / kEffortPerTick);
  effort_ %= kEffortPerTick;
}

bool Enumerator::run(const Goals& goals, const Budget& budget) {
  const auto needsAList = [&](const Goal& goal) { return goal.proofFailed && goal.isOpen(explorer_.pool()); };
  for (auto goal = goals.begin(); goal != goals.end() && !current_ && !budget.exhausted(); ++goal) {
    if (needsAList(*goal) && considered_.insert(&*goal).second) startOn(*goal);
  }
  if (!current_) return budget.exhausted();

  for (; next_ < arrivals_.size() && !budget.exhausted(); ++next_) {
    for (uint32_t letter = 0; letter < alphabet_.size(); ++letter) tryLetter(letter);
  }
  if (next_ == arrivals_.size()) {
    closed_.push_back(current_->memories);
    finished_ = std::move(current_);
  } else if (arrivals_.size() > kMostStates || current_->table.bytes() > kMostBytes) {
    abandoned_.push_back(current_->memories);
    current_.reset();
  }
  return true;
}

}  // namespace tecs::search

#include "search/state_walk.h"

#include <algorithm>

namespace tecs::search {

namespace {

// Larger limits finish more walks, and waste more on a counter that never ends.
constexpr size_t kMostStates = 1'000'000;
constexpr size_t kMostBytes = size_t{128} << 20;
// What a cycle costs, in parts of a tick.
constexpr uint64_t kEffortPerTick = 128;
constexpr uint64_t kEffortOfACycle = 50;
constexpr uint64_t kEffortOfATurn = 10;
constexpr uint64_t kEffortOfAHit = 2;

StateTable tableFor(const symbolic::Circuit& circuit, const StateShape& shape, const symbolic::Cone& cone) {
  std::vector<ir::Address> keyCells;
  for (const logic::Term memory : cone.memories) keyCells.push_back(circuit.symbolOf(memory).cell);
  std::ranges::sort(keyCells);
  std::vector<ir::Address> otherCells;
  std::ranges::set_difference(shape.memories, keyCells, std::back_inserter(otherCells));
  return {keyCells, otherCells};
}

}  // namespace

StateWalk::StateWalk(const symbolic::Circuit& circuit, Explorer& explorer, const symbolic::Cone& cone,
                     std::vector<Letter> alphabet, Filter filter)
    : explorer_(explorer),
      alphabet_(std::move(alphabet)),
      filter_(std::move(filter)),
      table_(tableFor(circuit, explorer.shape(), cone)) {
  table_.add(runner_.memory());
}

bool StateWalk::isNews(const concrete::CycleResult& result) {
  if (result.ending == concrete::Ending::Fault) return faults_.insert(result.fault).second;
  if (!result.completed()) return false;
  bool isNew = false;
  for (const ir::ProbeId probe : runner_.hits()) {
    if (replayed_[probe]) continue;
    replayed_[probe] = true;
    isNew = isNew || explorer_.pool().witness(probe) == nullptr;
  }
  return isNew;
}

void StateWalk::replay(Arrival last) {
  std::vector<uint32_t> letters{last.letter};
  for (uint32_t state = last.from; state != 0; state = arrivals_[state].from)
    letters.push_back(arrivals_[state].letter);
  explorer_.startAt(explorer_.pool().root());
  while (!letters.empty() && explorer_.step(alphabet_[letters.back()])) letters.pop_back();
}

/// The cells that the circuit has no memory for keep what the last cycle left there, since nothing depends on them.
void StateWalk::tryLetter(uint32_t letter) {
  table_.forEachCell(next_, [&](ir::Address cell, ir::Word word) { runner_.set(cell, word); });
  runner_.set(alphabet_[letter]);
  const concrete::CycleResult result = runner_.cycle();
  if (isNews(result)) replay({next_, letter});
  if (result.completed() && (!filter_ || filter_(runner_.memory())) && table_.add(runner_.memory()))
    arrivals_.push_back({next_, letter});

  effort_ += kEffortOfACycle + explorer_.shape().memories.size() + runner_.turns() * kEffortOfATurn +
             runner_.hits().size() * kEffortOfAHit;
  Work::spend(effort_ / kEffortPerTick);
  effort_ %= kEffortPerTick;
}

StateWalk::Progress StateWalk::run(const Budget& budget) {
  for (; next_ < arrivals_.size() && !budget.exhausted(); ++next_) {
    for (uint32_t letter = 0; letter < alphabet_.size(); ++letter) tryLetter(letter);
  }
  if (next_ == arrivals_.size()) return Progress::Ended;
  return arrivals_.size() > kMostStates || table_.bytes() > kMostBytes ? Progress::TooLarge : Progress::Going;
}

}  // namespace tecs::search

#include "symbolic/joins.h"

#include <algorithm>

namespace tecs::symbolic {

using logic::Term;

void joinArms(logic::Terms& terms, Memory& memory, std::span<const ArmEffect> arms) {
  struct Write {
    ir::Address cell;
    uint32_t arm;
    Term term;
  };
  std::vector<Write> writes;
  for (uint32_t arm = 0; arm < arms.size(); ++arm) {
    for (const Memory::Entry& entry : arms[arm].writes) writes.push_back({entry.cell, arm, entry.term});
  }
  std::ranges::sort(writes,
                    [](const Write& a, const Write& b) { return a.cell != b.cell ? a.cell < b.cell : a.arm > b.arm; });
  for (auto write = writes.begin(); write != writes.end();) {
    const ir::Address cell = write->cell;
    const auto end = std::find_if(write, writes.end(), [&](const Write& w) { return w.cell != cell; });
    // The arms exclude each other, so those that leave the cell alone, or agree with the last, need no link.
    const bool everyArmWrites = static_cast<size_t>(end - write) == arms.size();
    const Term fallback = everyArmWrites ? write->term : memory.peek(cell);
    Term merged = fallback;
    for (; write != end; ++write) {
      if (write->term == fallback) continue;
      const Term otherwise = memory.termOf({cell, merged});
      merged = terms.ite(arms[write->arm].condition, memory.termOf({cell, write->term}), otherwise);
    }
    memory.write(cell, merged);
  }
}

template <class Visit>
void ExitJoin::forEachChange(Visit visit) {
  memory_.startPass();
  for (const size_t end = memory_.log().size(); logRead_ < end; ++logRead_) {
    const Memory::Entry before = memory_.log()[logRead_];
    if (memory_.isLive(before.cell) && memory_.firstVisit(before.cell) && before.term != memory_.peek(before.cell))
      visit(before);
  }
}

void ExitJoin::add(Term condition) {
  if (!watching_) {
    watching_ = true;
    memory_.watch();
    logRead_ = memory_.log().size();
  }
  forEachChange([&](const Memory::Entry& before) {
    const auto [position, isNew] = positions_.try_emplace(before.cell, merged_.size());
    if (isNew) merged_.push_back(before);
    Memory::Entry& entry = merged_[position->second];
    const Term earlier = memory_.termOf(entry);
    entry.term = terms_.ite(taken_, earlier, memory_.raw(entry.cell));
  });
  taken_ = terms_.either(taken_, condition);
}

void ExitJoin::finish() {
  if (!watching_) return;
  forEachChange([&](const Memory::Entry& atLastExit) { memory_.write(atLastExit.cell, atLastExit.term); });
  for (const Memory::Entry& entry : merged_) memory_.write(entry.cell, entry.term);
  memory_.unwatch();
}

}  // namespace tecs::symbolic

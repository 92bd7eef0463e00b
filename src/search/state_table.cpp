#include "search/state_table.h"

#include <algorithm>

#include "support/random.h"

namespace tecs::search {

namespace {

// What an entry of a hash table takes beside its contents.
constexpr size_t kBytesOfAnEntry = 40;

}  // namespace

size_t StateTable::Hash::operator()(const Values& values) const {
  uint64_t hash = 0;
  for (const ir::Word word : values) hash = hashCombine(hash, word);
  return hash;
}

StateTable::StateTable(std::span<const ir::Address> keyCells, std::span<const ir::Address> otherCells) {
  addGroups(keyCells);
  keyGroups_ = groups_.size();
  addGroups(otherCells);
}

void StateTable::addGroups(std::span<const ir::Address> cells) {
  for (size_t i = 0; i < cells.size(); ++i) {
    if (i % kCellsInAGroup == 0) groups_.emplace_back();
    groups_.back().cells.push_back(cells[i]);
    places_[cells[i]] = {groups_.size() - 1, i % kCellsInAGroup};
  }
}

size_t StateTable::bytes() const {
  size_t total = rows_.size() * sizeof(uint32_t) + size() * kBytesOfAnEntry;
  for (const Group& group : groups_) total += group.values.size() * (2 * sizeof(Values) + kBytesOfAnEntry);
  return total;
}

uint32_t StateTable::numberOf(Group& group, std::span<const ir::Word> memory) {
  Values values{};
  for (size_t i = 0; i < group.cells.size(); ++i) values[i] = memory[group.cells[i]];
  if (!group.values.empty() && group.values[group.latest] == values) return group.latest;
  const auto [entry, isNew] = group.numbers.try_emplace(values, group.values.size());
  if (isNew) group.values.push_back(values);
  group.latest = entry->second;
  return group.latest;
}

bool StateTable::add(std::span<const ir::Word> memory) {
  const size_t start = rows_.size();
  uint64_t hash = 0;
  for (size_t i = 0; i < keyGroups_; ++i) hash = hashCombine(hash, rows_.emplace_back(numberOf(groups_[i], memory)));

  const std::span<const uint32_t> key = std::span(rows_).subspan(start);
  for (auto [same, end] = statesByHash_.equal_range(hash); same != end; ++same) {
    if (!std::ranges::equal(key, std::span(rows_).subspan(same->second * groups_.size(), keyGroups_))) continue;
    rows_.resize(start);
    return false;
  }
  for (size_t i = keyGroups_; i < groups_.size(); ++i) rows_.push_back(numberOf(groups_[i], memory));
  statesByHash_.emplace(hash, size() - 1);
  return true;
}

ir::Word StateTable::at(size_t state, ir::Address cell) const {
  const auto [group, place] = places_.at(cell);
  return groups_[group].values[rows_[state * groups_.size() + group]][place];
}

}  // namespace tecs::search

#pragma once

#include <array>
#include <span>
#include <unordered_map>
#include <vector>

#include "ir/scalar.h"

namespace tecs::search {

/// A large set of states in little memory. States mostly differ in a few cells, so each is kept as the numbers of its
/// groups of cells (Holzmann's collapse compression, SPIN Workshop 1997).
class StateTable {
 public:
  /// Two states count as one if they agree on `keyCells`. Of `otherCells` it keeps what the first of them had.
  StateTable(std::span<const ir::Address> keyCells, std::span<const ir::Address> otherCells);

  size_t size() const { return rows_.size() / groups_.size(); }
  size_t bytes() const;
  /// Whether the state in `memory` is new.
  bool add(std::span<const ir::Word> memory);
  ir::Word at(size_t state, ir::Address cell) const;

  /// Calls `visit(cell, word)` for each cell of a state.
  template <class Visit>
  void forEachCell(size_t state, Visit visit) const {
    for (size_t i = 0; i < groups_.size(); ++i) {
      const Values& values = groups_[i].values[rows_[state * groups_.size() + i]];
      for (size_t j = 0; j < groups_[i].cells.size(); ++j) visit(groups_[i].cells[j], values[j]);
    }
  }

 private:
  static constexpr size_t kCellsInAGroup = 8;
  using Values = std::array<ir::Word, kCellsInAGroup>;
  struct Hash {
    size_t operator()(const Values& values) const;
  };
  struct Group {
    std::vector<ir::Address> cells;
    std::vector<Values> values;
    std::unordered_map<Values, uint32_t, Hash> numbers;
    /// The one that was asked for last, which mostly is again.
    uint32_t latest = 0;
  };

  void addGroups(std::span<const ir::Address> cells);
  static uint32_t numberOf(Group& group, std::span<const ir::Word> memory);

  std::vector<Group> groups_;
  size_t keyGroups_ = 0;
  /// By cell: its group, and its place there.
  std::unordered_map<ir::Address, std::pair<size_t, size_t>> places_;
  /// For each state, a number for each group.
  std::vector<uint32_t> rows_;
  std::unordered_multimap<uint64_t, uint32_t> statesByHash_;
};

}  // namespace tecs::search

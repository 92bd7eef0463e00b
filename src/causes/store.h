#pragma once

#include <span>

#include "causes/origin.h"
#include "causes/value_sets.h"

namespace tecs::causes {

struct Value {
  SetId set = kNoValue;
  OriginId origin = kNoOrigin;

  bool operator==(const Value&) const = default;
};

/// The value of every cell, with a trail by which the arms of a branch are tried one after the other.
class Store {
 public:
  /// In order of address.
  using Changes = std::vector<std::pair<ir::Address, Value>>;

  /// One way of getting to a point of the code.
  struct Way {
    Blame blame = kPossible;
    Changes changes;
  };

  Store(ValueSets& sets, const Origins& origins) : sets_(sets), origins_(origins) {}

  std::vector<Value> cells;
  /// How many cells have been read and written.
  uint64_t work = 0;

  void write(ir::Address cell, Value value) {
    ++work;
    if (cells[cell] == value) return;
    trail_.emplace_back(cell, cells[cell]);
    cells[cell] = value;
  }

  size_t mark() const { return trail_.size(); }
  Changes changesSince(size_t mark);
  void undoTo(size_t mark);
  /// Undoes the changes since a mark to the cells that have this owner.
  void undoOwn(size_t mark, std::span<const ir::FunctionId> owners, ir::FunctionId owner);
  /// Makes all changes final.
  void commit() { trail_.clear(); }

  Value joined(Value a, Value b);
  /// Goes on from where any of the ways leads, and gives the blame of that.
  Blame merge(std::span<const Way> ways);
  /// Lets each cell also have the value that the way gives it. Whether that is news.
  bool widen(const Way& way);

 private:
  ValueSets& sets_;
  const Origins& origins_;
  Changes trail_;
};

}  // namespace tecs::causes

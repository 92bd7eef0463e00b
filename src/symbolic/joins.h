#pragma once

#include <unordered_map>

#include "symbolic/memory.h"

namespace tecs::symbolic {

/// What one arm of an If or a Switch wrote.
struct ArmEffect {
  logic::Term condition;
  std::vector<Memory::Entry> writes;
};

/// Writes to `memory` the effect of whichever arm is taken. The last arm's condition is taken for granted.
void joinArms(logic::Terms& terms, Memory& memory, std::span<const ArmEffect> arms);

/// Merges the memories with which a Block is left. Each exit costs only what changed since the one
/// before, so a loop of 500 turns with a `break` stays linear.
class ExitJoin {
 public:
  ExitJoin(logic::Terms& terms, Memory& memory) : terms_(terms), memory_(memory) {}

  /// The block is left with the current memory if `condition` holds.
  void add(logic::Term condition);
  logic::Term taken() const { return taken_; }
  /// Makes the merged memory the current one.
  void finish();

 private:
  /// Calls `visit` with each live cell that has been changed since the last exit, and its term there.
  template <class Visit>
  void forEachChange(Visit visit);

  logic::Terms& terms_;
  Memory& memory_;
  logic::Term taken_ = logic::kFalse;
  bool watching_ = false;
  size_t logRead_ = 0;
  /// The merged terms, of the cells in which the exits so far differ, in the order found.
  std::vector<Memory::Entry> merged_;
  std::unordered_map<ir::Address, size_t> positions_;
};

}  // namespace tecs::symbolic

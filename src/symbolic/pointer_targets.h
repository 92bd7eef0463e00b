#pragma once

#include <set>
#include <vector>

#include "symbolic/circuit.h"

namespace tecs::symbolic {

/// What the term of a pointer is chosen from.
struct PointerLeaves {
  std::vector<uint64_t> words;
  /// The results of faulty operations, by their indexes in Circuit::havocFaults.
  std::set<uint32_t> faults;
  bool hasUnknown = false;
};
PointerLeaves leavesOf(const Circuit& circuit, logic::Term pointer);

/// A guess at all that a pointer in the state may hold. It is right once a cycle adds nothing to it.
class PointerTargets {
 public:
  /// `cells` is the size of the memory.
  PointerTargets(ir::Word initial, size_t cells) : words_{initial}, cells_(cells) {}

  /// Makes it unknown if it gets too large, or keeps growing.
  void add(const PointerLeaves& leaves);
  bool areUnknown() const { return words_.size() < 2; }
  const std::set<ir::Word>& words() const { return words_; }

  bool operator==(const PointerTargets&) const = default;

 private:
  void addRestOfArrays();

  std::set<ir::Word> words_;
  size_t cells_;
  unsigned growths_ = 0;
};

/// The place of `pointer` among the targets of a symbol, or the last place if it is none of them. `start` is the
/// pointer that the symbol's variable stands for.
logic::Term indexAmong(Circuit& circuit, const Symbol& symbol, logic::Term start, logic::Term pointer);

}  // namespace tecs::symbolic

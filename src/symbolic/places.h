#pragma once

#include "symbolic/memory.h"
#include "symbolic/path.h"

namespace tecs::symbolic {

/// Thrown when a circuit outgrows its limits or its time.
struct TooLarge {};

/// One of several cells or pointers, chosen by a 32-bit term.
struct Choice {
  uint64_t first = 0;
  /// Empty if there is no choice but `first`, which spares the usual case an allocation.
  std::vector<uint64_t> all;
  logic::Term selector = logic::kNoTerm;
  /// Where one of these is done, it is none of the options but some place unknown.
  std::vector<Damage> damages;
  /// It is always such a place, and the options mean nothing.
  bool isNowhere = false;

  std::span<const uint64_t> options() const { return all.empty() ? std::span(&first, 1) : std::span(all); }
};

/// Addressing: array elements, pointers, and reads and writes at places that depend on data.
/// A pointer term is a constant, or an Ite or Select of pointer terms.
class Places {
 public:
  Places(Circuit& circuit, Memory& memory, Path& path)
      : circuit_(circuit), terms_(circuit.terms), memory_(memory), path_(path) {}

  static Choice member(Choice place, uint64_t offset);
  /// `index` has been extended to 64 bits.
  Choice element(Choice array, logic::Term index, uint32_t count, uint64_t stride, const ir::Location& at);
  Choice dereference(logic::Term pointer, const ir::Location& at);
  logic::Term addressOf(Choice place, uint32_t count);
  logic::Term advance(logic::Term pointer, logic::Term by, uint64_t stride, const ir::Location& at);
  logic::Term samePlace(logic::Term a, logic::Term b);

  /// These four do nothing of note where the path has died of a certain fault.
  logic::Term load(const Choice& place, unsigned width);
  void store(const Choice& place, uint32_t offset, logic::Term value);
  void copy(const Choice& to, const Choice& from, uint32_t cells);
  void clear(const Choice& place, uint32_t cells, bool undefine);

 private:
  bool isGuarded(logic::Term index, uint32_t count);
  Choice pointersOf(logic::Term pointer);
  logic::Term mayTouch(logic::Term end, logic::Term start);
  logic::Term termOf(const Choice& pointers);
  /// Whether the chosen option passes `test`.
  template <class Test>
  logic::Term chosenIs(const Choice& choice, Test test);
  /// The selector of a choice whose every option is followed by `count` others, picked by `inner`.
  logic::Term combined(const Choice& outer, logic::Term inner, uint64_t count);
  logic::Term damaged(logic::Term value, const Choice& source);
  bool mayBeShared(const Choice& place, uint32_t offset) const;
  /// At the width of its C type.
  logic::Term read(const Choice& place, uint32_t offset);
  /// Whether the chosen cell is a local that has not been assigned.
  logic::Term isUnassigned(const Choice& place, uint32_t offset);
  void noteRead(const Choice& place, uint32_t offset);
  void noteWrite(const Choice& place);
  logic::Term kept(const Choice& place, uint32_t offset);
  void write(const Choice& place, uint32_t offset, logic::Term kept);
  void writeUnassigned(const Choice& place, uint32_t offset, logic::Term isUnassigned);

  Circuit& circuit_;
  logic::Terms& terms_;
  Memory& memory_;
  Path& path_;
};

}  // namespace tecs::symbolic

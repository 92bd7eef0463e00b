#pragma once

#include <map>
#include <set>

#include "logic/evaluator.h"
#include "logic/integer_circuits.h"
#include "logic/real_ranges.h"

namespace tecs::logic {

/// Turns terms into gates, but only so many at a time. A term that it puts off is *cut*: its bits
/// are free until it is opened. So the gates always allow at least what the terms allow.
class Blaster {
 public:
  /// `idle` gives the values of variables that no clause constrains.
  Blaster(const Terms& terms, Gates& gates, Assignment idle, bool modestyWanted);

  struct Allowance {
    size_t gates = 0;
    /// Also build multipliers, dividers, real arithmetic and large tables below the roots.
    bool hardOperators = false;
  };

  /// Gives bits to `roots`, opening those that are cut.
  void open(std::span<const Term> roots, Allowance allowance);
  /// Ties a cut Math or Select to its true value at one point: the given values of its operands.
  void pin(Term cut, uint64_t a, uint64_t b, Allowance allowance);
  /// Whether pinning suits this cut better than opening.
  bool prefersPins(Term cut) const;
  bool isPinned(Term cut, uint64_t a, uint64_t b) const { return pins_.contains({cut, a, b}); }

  bool has(Term t) const { return offsets_.contains(t); }
  bool isCut(Term t) const { return cuts_.contains(t) && cuts_.at(t); }
  std::span<const Bit> bitsOf(Term t) const { return {bits_.data() + offsets_.at(t), terms_.width(t)}; }
  const std::vector<Term>& variables() const { return variables_; }

  /// What the solver should try first, and give up as it turns out to be impossible: that each wide
  /// variable is small or round, which spares overflows and eases the arithmetic, and that the index
  /// of a Select stays where it has been pinned.
  std::vector<Bit>& preferences() { return preferences_; }

 private:
  /// Whether it is a libm function that has no gates.
  bool isOpaque(Term t) const;
  size_t costOf(Term t) const;
  Bits copyOf(Term t) const;
  void store(Term t, const Bits& bits);
  void ensureBits(Term t);
  Bits freeBits(Term t, uint64_t idle);
  Bit isModest(Term variable, const Bits& bits);
  Bits circuitOf(Term t);
  Bits selection(Term t);
  size_t casesOf(Term t, size_t counted, size_t depth = 0) const;
  Bit equality(Term a, Term b);
  void tie(Bit condition, const Bits& a, const Bits& b);

  const Terms& terms_;
  Gates& gates_;
  IntegerCircuits circuits_;
  RealRanges realRanges_{terms_};
  Assignment idle_;
  bool modestyWanted_;
  std::vector<Bit> preferences_;
  TermMap<uint32_t> offsets_;
  std::vector<Bit> bits_;
  TermMap<bool> cuts_;
  std::set<std::array<uint64_t, 3>> pins_;
  std::vector<Term> variables_;
  std::map<Term, std::map<Term, Bit>> equalities_;
};

}  // namespace tecs::logic

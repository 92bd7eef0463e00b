#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace checker {

/// An index into Terms. Operands come before what uses them.
using Term = uint32_t;
constexpr Term kNone = 0, kFalse = 1, kTrue = 2;

/// On words of 1 to 64 bits, as in SMT-LIB. A real is its IEEE bits.
// clang-format off
enum class Op : uint8_t {
  Constant, Variable, Not, And, Or, Xor, Add, Sub, Equal, ULess, SLess, Ite, ZExtend, SExtend, Concat, Shl, LShr, AShr,
  FEqual, FLess, FLessEqual,
  Extract,  ///< The bits from number `value` on.
  Element,  ///< The pointer a + b * stride. `value` is the length of the array, if it is known, then the stride.
  Pair,     ///< A list, for a struct that a function returns in registers.
  // The solver leaves these out for as long as it can.
  Mul, UDiv, URem, SDiv, SRem, FAdd, FSub, FMul, FDiv, FSqrt, FToF, SToF, UToF, FToS, FToU,
  FRound,   ///< To a whole number. `value` counts floor, ceil, trunc, round, rint and nearbyint.
  Library,  ///< The unknown function number `value`.
};
// clang-format on

struct Node {
  Op op = Op::Constant;
  uint8_t width = 0;
  Term a = kNone, b = kNone, c = kNone;
  uint64_t value = 0;
  /// Bounds on it as a signed number. One bit counts as 0 or 1.
  int64_t low = 0, high = 0;
};

struct Variable {
  /// What is known of it besides its bounds.
  Term constraint = kTrue;
  /// Of state: its value after the init, and after the cycle.
  Term initial = kNone, next = kNone;
  /// It stands for something that is not modelled exactly, so a counterexample that uses it shows nothing.
  bool isRough = false;
};

constexpr uint64_t ones(unsigned width) { return ~uint64_t{0} >> (64 - width); }
constexpr int64_t asSigned(uint64_t word, unsigned width) {
  return width == 1 ? static_cast<int64_t>(word) : static_cast<int64_t>(word << (64 - width)) >> (64 - width);
}
double asReal(uint64_t word, unsigned width);
uint64_t realWord(double value, unsigned width);

/// Shared terms, with constants folded.
class Terms {
 public:
  Terms();

  const Node& operator[](Term t) const { return nodes_[t]; }
  size_t size() const { return nodes_.size(); }
  unsigned width(Term t) const { return nodes_[t].width; }
  bool isConstant(Term t) const { return nodes_[t].op == Op::Constant; }
  Variable& about(Term variable) { return variables_[nodes_[variable].value]; }
  const Variable& about(Term variable) const { return variables_[nodes_[variable].value]; }

  Term constant(uint64_t value, unsigned width) {
    return add({Op::Constant, uint8_t(width), 0, 0, 0, value & ones(width)});
  }
  Term variable(unsigned width, bool isRough = false, int64_t low = INT64_MIN, int64_t high = INT64_MAX);
  Term make(Op op, unsigned width, Term a, Term b = kNone, uint64_t value = 0);
  Term apply(Op op, Term a, Term b);
  Term ite(Term condition, Term a, Term b);
  /// The same, as one Ite of just these operands.
  Term choose(Term condition, Term a, Term b) { return a == b ? a : add({Op::Ite, nodes_[a].width, condition, a, b}); }
  Term extract(Term a, unsigned from, unsigned width);
  Term resize(Term a, unsigned width, bool isSigned = false);
  Term negation(Term a);
  Term both(Term a, Term b) { return apply(Op::And, a, b); }
  Term either(Term a, Term b) { return apply(Op::Or, a, b); }
  Term equals(Term a, uint64_t value) { return apply(Op::Equal, a, constant(value, width(a))); }

  /// The value of an operator on these words. False where hardware differs, or C leaves it open.
  bool compute(const Node& node, uint64_t a, uint64_t b, uint64_t& result) const;

 private:
  Term add(Node node);
  using Bounds = std::pair<int64_t, int64_t>;
  template <class Of>
  Bounds boundsOf(const Node& node, Of of) const;
  /// Given the outcome of a signed comparison.
  Bounds boundsIf(Term t, Term test, bool isLess, unsigned depth) const;
  /// The bit that a 0 or 1 was widened from, else kNone.
  Term bitOf(Term t) const;
  Term compare(Op op, Term a, Term b);

  std::vector<Node> nodes_;
  std::vector<Variable> variables_;
  /// Each term but the variables, with its hash.
  std::vector<std::pair<uint32_t, Term>> table_;
};

}  // namespace checker

#pragma once

#include <array>
#include <span>
#include <unordered_map>
#include <vector>

#include "logic/bounds.h"
#include "support/large_array.h"

namespace tecs::logic {

/// An index into a Terms. Operands are always older, so smaller, than the term that uses them.
using Term = uint32_t;
constexpr Term kFalse = 0;
constexpr Term kTrue = 1;
constexpr Term kNoTerm = UINT32_MAX;

struct Node {
  Op op = Op::Constant;
  uint8_t width = 1;
  /// The operands. Spare places hold a Constant's value, a Variable's tag and whether it is a
  /// real, a Select's table, or Math's function.
  std::array<uint32_t, 3> at{};

  bool operator==(const Node&) const = default;
};

/// Owns hash-consed terms, and simplifies each as it is made. Every rule keeps the value of a term under all values
/// of its variables; tests/logic checks that against Z3.
class Terms {
 public:
  Terms();

  size_t size() const { return nodes_.size(); }
  Node node(Term t) const { return nodes_[t]; }
  Op op(Term t) const { return nodes_[t].op; }
  unsigned width(Term t) const { return nodes_[t].width; }
  Bounds bounds(Term t) const { return bounds_[boundsOfNodes_[t]]; }
  bool isConstant(Term t) const { return op(t) == Op::Constant; }
  uint64_t valueOf(Term constant) const { return nodes_[constant].at[0] | uint64_t{nodes_[constant].at[1]} << 32; }
  uint32_t tagOf(Term variable) const { return nodes_[variable].at[0]; }
  bool isReal(Term variable) const { return nodes_[variable].at[1] != 0; }
  /// Stays valid as terms are added.
  std::span<const Term> tableOf(Term select) const { return tables_[nodes_[select].at[1]].entries; }

  /// Calls `visit` on the operands, and on the entries of a Select.
  template <class Visit>
  void forEachOperand(Term t, Visit&& visit) const {
    const Node n = nodes_[t];
    for (unsigned i = 0; i < arity(n.op); ++i) visit(n.at[i]);
    if (n.op != Op::Select) return;
    for (const Term entry : tableOf(t)) visit(entry);
  }

  /// From now on, an Ite of words is made anew even if it exists. Looking for it is a cache miss, and
  /// the merges of large arrays make millions, most of which nothing will read.
  void stopSharingChoices() { sharesChoices_ = false; }

  Term constant(uint64_t value, unsigned width);
  /// A new variable; `tag` is its owner's to choose. Unless `small` is zero, it takes only those
  /// values (see Bounds::small).
  Term variable(unsigned width, uint32_t tag, uint64_t small = 0, bool real = false);
  /// A new variable that ranges over the same values as one of `other`.
  Term variableLike(const Terms& other, Term variable, uint32_t tag);

  Term unary(Op op, Term a, unsigned width);
  Term binary(Op op, Term a, Term b, uint32_t function = 0);
  Term ite(Term condition, Term then, Term otherwise);
  Term select(Term index, std::span<const Term> entries);
  /// Like `select`, on the table of an earlier Select.
  Term selectAgain(Term index, Term earlier);

  Term negation(Term a) { return unary(Op::Not, a, width(a)); }
  Term both(Term a, Term b) { return binary(Op::And, a, b); }
  Term either(Term a, Term b) { return binary(Op::Or, a, b); }
  Term equal(Term a, Term b) { return binary(Op::Equal, a, b); }
  Term equalTo(Term a, uint64_t value) { return equal(a, constant(value, width(a))); }
  Term nonZero(Term a) { return negation(equalTo(a, 0)); }
  /// Extends or truncates.
  Term resize(Term a, unsigned to, bool isSigned);
  /// Balanced, so that thousands of operands do not make a deep term.
  Term anyOf(std::span<const Term> operands);

 private:
  struct Table {
    std::vector<Term> entries;
    Bounds bounds;
  };

  Term intern(const Node& node, const Bounds& known);
  Term append(const Node& node, const Bounds& known);
  /// Of `t`, given the truth of a comparison. It keeps the range of a clamped index.
  Bounds boundsWhere(Term condition, bool truth, Term t) const;
  void growIndex();
  uint32_t internTable(std::span<const Term> entries);

  /// These give kNoTerm where no rule applies.
  Term rewriteUnary(Op op, Term a, unsigned to);
  Term rewriteBinary(Op op, Term a, Term b);
  Term rewriteJunction(Op op, Term a, Term b);
  Term rewriteEqual(Term a, Term b);
  Term rewriteExtended(Op op, Term a, Term b);
  Term rewriteIte(Term condition, Term then, Term otherwise);
  Term quotientBelow(Term quotient, __int128 limit);
  bool isQuotientByConstant(Term t) const;
  bool opposite(Term a, Term b) const;

  LargeArray<Node> nodes_;
  /// Indexes into bounds_, since most terms have the bounds of an operand.
  LargeArray<uint32_t> boundsOfNodes_;
  LargeArray<Bounds> bounds_;
  /// Open addressing over nodes_.
  LargeArray<Term> index_;
  size_t indexed_ = 0;
  bool sharesChoices_ = true;
  std::vector<Table> tables_;
  std::unordered_multimap<uint64_t, uint32_t> tablesByHash_;
  unsigned rewriteDepth_ = 0;
};

}  // namespace tecs::logic

// The simplification rules of Terms. Operands arrive in canonical order: a constant is second.

#include "logic/terms.h"

namespace tecs::logic {
namespace {

// Comparing a chain of Ite with a constant unfolds at most this many links, to keep each rule O(1).
constexpr unsigned kDeepestUnfolding = 6;

}  // namespace

bool Terms::opposite(Term a, Term b) const {
  return (op(a) == Op::Not && nodes_[a].at[0] == b) || (op(b) == Op::Not && nodes_[b].at[0] == a);
}

Term Terms::rewriteUnary(Op op, Term a, unsigned to) {
  const Node inner = nodes_[a];
  const bool extended = inner.op == Op::ZeroExtend || inner.op == Op::SignExtend;
  switch (op) {
    case Op::Not: return inner.op == Op::Not ? inner.at[0] : kNoTerm;
    case Op::ZeroExtend: return inner.op == Op::ZeroExtend ? unary(op, inner.at[0], to) : kNoTerm;
    case Op::SignExtend: return extended ? unary(inner.op, inner.at[0], to) : kNoTerm;
    case Op::Truncate:
      return extended || inner.op == Op::Truncate ? resize(inner.at[0], to, inner.op == Op::SignExtend) : kNoTerm;
    default: return kNoTerm;
  }
}

/// Does `op` in the width that the operands had before C promoted them.
Term Terms::rewriteExtended(Op op, Term a, Term b) {
  if (this->op(a) != Op::ZeroExtend) return kNoTerm;
  const Term left = nodes_[a].at[0];
  Term right = kNoTerm;
  if (this->op(b) == Op::ZeroExtend && width(nodes_[b].at[0]) == width(left)) right = nodes_[b].at[0];
  if (isConstant(b) && valueOf(b) <= allOnes(width(left))) right = constant(valueOf(b), width(left));
  if (right == kNoTerm) return kNoTerm;
  const Term narrow = binary(op, left, right);
  return isPredicate(op) ? narrow : resize(narrow, width(a), false);
}

Term Terms::rewriteJunction(Op op, Term a, Term b) {
  const unsigned w = width(a);
  const uint64_t absorbing = op == Op::And ? 0 : allOnes(w);
  if (a == b || (isConstant(b) && valueOf(b) == (absorbing ^ allOnes(w)))) return a;
  if (opposite(a, b) || (isConstant(b) && valueOf(b) == absorbing)) return constant(absorbing, w);
  for (const auto& [part, whole] : {std::pair{a, b}, std::pair{b, a}}) {
    const Node inner = nodes_[whole];
    if (inner.op != Op::And && inner.op != Op::Or) continue;
    for (unsigned i = 0; i < 2; ++i) {
      if (inner.at[i] == part) return inner.op == op ? whole : part;
      if (inner.op == op && opposite(inner.at[i], part)) return constant(absorbing, w);
    }
  }
  return rewriteExtended(op, a, b);
}

/// Compares the dividend instead, which spares a divider.
Term Terms::quotientBelow(Term quotient, __int128 limit) {
  const Node division = nodes_[quotient];
  const __int128 divisor = bounds(division.at[1]).low;
  const __int128 least = limit > 0 ? limit * divisor : (limit - 1) * divisor + 1;
  const Bounds all = Bounds::any(division.width);
  if (least > all.high || least <= all.low) return least > all.high ? kTrue : kFalse;
  return binary(Op::SignedLess, division.at[0], constant(static_cast<uint64_t>(least), division.width));
}

bool Terms::isQuotientByConstant(Term t) const {
  return op(t) == Op::SignedDivide && isConstant(nodes_[t].at[1]) && bounds(nodes_[t].at[1]).low > 0;
}

Term Terms::rewriteEqual(Term a, Term b) {
  if (a == b) return kTrue;
  if (width(a) == 1) return negation(binary(Op::Xor, a, b));
  if (const Term narrow = rewriteExtended(Op::Equal, a, b); narrow != kNoTerm || !isConstant(b)) return narrow;
  const Node left = nodes_[a];
  if (left.op == Op::Add && isConstant(left.at[1])) return equalTo(left.at[0], valueOf(b) - valueOf(left.at[1]));
  if (isQuotientByConstant(a)) {
    const int64_t quotient = bounds(b).low;
    const Term below = quotientBelow(a, quotient);
    return both(negation(below), quotientBelow(a, __int128{quotient} + 1));
  }
  const auto settled = [&](Term side) { return isConstant(side) || bounds(side).excludes(bounds(b)); };
  if (left.op != Op::Ite || rewriteDepth_ >= kDeepestUnfolding || !(settled(left.at[1]) || settled(left.at[2]))) {
    return kNoTerm;
  }
  ++rewriteDepth_;
  const Term then = equal(left.at[1], b);
  const Term otherwise = equal(left.at[2], b);
  --rewriteDepth_;
  return ite(left.at[0], then, otherwise);
}

Term Terms::rewriteBinary(Op op, Term a, Term b) {
  const unsigned w = width(a);
  const auto rightIs = [&](uint64_t value) { return isConstant(b) && valueOf(b) == value; };
  switch (op) {
    case Op::And:
    case Op::Or: return rewriteJunction(op, a, b);
    case Op::Equal: return rewriteEqual(a, b);
    case Op::Xor:
      if (a == b || opposite(a, b)) return constant(a == b ? 0 : allOnes(w), w);
      if (rightIs(0)) return a;
      return rightIs(allOnes(w)) ? negation(a) : rewriteExtended(op, a, b);
    case Op::Add:
      if (rightIs(0)) return a;
      if (const Node left = nodes_[a]; isConstant(b) && left.op == Op::Add && isConstant(left.at[1])) {
        return binary(op, left.at[0], constant(valueOf(left.at[1]) + valueOf(b), w));
      }
      return kNoTerm;
    case Op::Subtract:
      if (a == b) return constant(0, w);
      return isConstant(b) ? binary(Op::Add, a, constant(-valueOf(b), w)) : kNoTerm;
    case Op::AddOverflows:
      if (!isConstant(b)) return kNoTerm;
      // A comparison, which the many offsets of one index can share.
      if (bounds(b).low < 0) return binary(Op::SignedLess, a, constant(signBit(w) - valueOf(b), w));
      return binary(Op::SignedLess, constant(signBit(w) - 1 - valueOf(b), w), a);
    case Op::Multiply:
    case Op::UnsignedDivide:
    case Op::SignedDivide: return rightIs(1) ? a : kNoTerm;
    case Op::ShiftLeft:
    case Op::ShiftRight:
    case Op::ShiftRightSigned: return rightIs(0) ? a : kNoTerm;
    case Op::SignedLess:
      if (isQuotientByConstant(a) && isConstant(b)) return quotientBelow(a, bounds(b).low);
      if (isQuotientByConstant(b) && isConstant(a)) return negation(quotientBelow(b, __int128{bounds(a).low} + 1));
      [[fallthrough]];
    case Op::UnsignedLess:
    case Op::SubtractOverflows:
    case Op::RealLess: return a == b ? kFalse : kNoTerm;
    default: return kNoTerm;
  }
}

Term Terms::rewriteIte(Term condition, Term then, Term otherwise) {
  if (condition == kTrue || then == otherwise) return then;
  if (condition == kFalse) return otherwise;
  if (op(condition) == Op::Not) return ite(nodes_[condition].at[0], otherwise, then);
  if (op(then) == Op::Ite && nodes_[then].at[0] == condition) return ite(condition, nodes_[then].at[1], otherwise);
  if (op(otherwise) == Op::Ite && nodes_[otherwise].at[0] == condition)
    return ite(condition, then, nodes_[otherwise].at[2]);
  if (width(then) != 1) return kNoTerm;
  if (then == kTrue || then == condition) return either(condition, otherwise);
  if (otherwise == kFalse || otherwise == condition) return both(condition, then);
  if (then == kFalse) return both(negation(condition), otherwise);
  return otherwise == kTrue ? either(negation(condition), then) : kNoTerm;
}

}  // namespace tecs::logic

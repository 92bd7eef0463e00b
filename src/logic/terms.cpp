#include "logic/terms.h"

#include <algorithm>

#include "support/ensure.h"
#include "support/random.h"

namespace tecs::logic {
namespace {

// Shorter tables become chains of Ite, which simplify further.
constexpr size_t kShortTable = 4;
// A power of two. Most sets of terms are small and short-lived, and the index doubles as needed.
constexpr size_t kFirstIndexSize = 1024;

uint64_t hashOf(const Node& n) {
  const uint64_t head = static_cast<uint64_t>(n.op) | uint64_t{n.width} << 8 | uint64_t{n.at[2]} << 16;
  return mixBits((n.at[0] | uint64_t{n.at[1]} << 32) + head * 0x9e3779b97f4a7c15ULL);
}

bool isCommutative(Op op) {
  return op == Op::And || op == Op::Or || op == Op::Xor || op == Op::Add || op == Op::Multiply || op == Op::Equal ||
         op == Op::AddOverflows || op == Op::MultiplyOverflows || op == Op::RealAdd || op == Op::RealMultiply ||
         op == Op::RealEqual;
}

}  // namespace

Terms::Terms() {
  index_.assign(kFirstIndexSize, kNoTerm);
  for (const uint32_t value : {0U, 1U}) intern({Op::Constant, 1, {value, 0, 0}}, Bounds::exactly(value, 1));
}

Term Terms::append(const Node& node, const Bounds& known) {
  auto entry = static_cast<uint32_t>(bounds_.size());
  for (unsigned i = 0; i < arity(node.op); ++i) {
    if (bounds(node.at[i]) == known) entry = boundsOfNodes_[node.at[i]];
  }
  if (entry == bounds_.size()) bounds_.push_back(known);
  boundsOfNodes_.push_back(entry);
  nodes_.push_back(node);
  return static_cast<Term>(nodes_.size() - 1);
}

Term Terms::intern(const Node& node, const Bounds& known) {
  if (node.op != Op::Constant && known.low == known.high) return constant(known.low, node.width);
  // A variable is never like another.
  if (node.op == Op::Variable || (node.op == Op::Ite && !sharesChoices_ && node.width > 1)) return append(node, known);
  const size_t mask = index_.size() - 1;
  size_t slot = hashOf(node) & mask;
  for (; index_[slot] != kNoTerm; slot = (slot + 1) & mask) {
    if (nodes_[index_[slot]] == node) return index_[slot];
  }
  const Term made = append(node, known);
  index_[slot] = made;
  if (++indexed_ * 2 > index_.size()) growIndex();
  return made;
}

void Terms::growIndex() {
  const LargeArray<Term> old = std::move(index_);
  index_.assign(old.size() * 2, kNoTerm);
  const size_t mask = index_.size() - 1;
  for (size_t i = 0; i < old.size(); ++i) {
    const Term t = old[i];
    if (t == kNoTerm) continue;
    size_t slot = hashOf(nodes_[t]) & mask;
    while (index_[slot] != kNoTerm) slot = (slot + 1) & mask;
    index_[slot] = t;
  }
}

Term Terms::constant(uint64_t value, unsigned width) {
  value &= allOnes(width);
  if (width == 1) return static_cast<Term>(value);
  return intern({Op::Constant,
                 static_cast<uint8_t>(width),
                 {static_cast<uint32_t>(value), static_cast<uint32_t>(value >> 32), 0}},
                Bounds::exactly(value, width));
}

Term Terms::variable(unsigned width, uint32_t tag, uint64_t small, bool real) {
  const Node node{Op::Variable, static_cast<uint8_t>(width), {tag, real ? 1U : 0U, 0}};
  return intern(node, small != 0 ? Bounds::among(small, width) : Bounds::any(width));
}

Term Terms::variableLike(const Terms& other, Term variable, uint32_t tag) {
  return this->variable(other.width(variable), tag, other.bounds(variable).small, other.isReal(variable));
}

Term Terms::unary(Op op, Term a, unsigned width) {
  if (isConstant(a)) return constant(compute(op, width, this->width(a), valueOf(a), 0), width);
  if (const Term simpler = rewriteUnary(op, a, width); simpler != kNoTerm) return simpler;
  return intern({op, static_cast<uint8_t>(width), {a, 0, 0}},
                boundsOf(op, width, this->width(a), bounds(a), bounds(a)));
}

Term Terms::binary(Op op, Term a, Term b, uint32_t function) {
  const unsigned from = width(a);
  ensure(from == width(b), "the operands of a term differ in width");
  const unsigned to = isPredicate(op) ? 1 : from;
  if (isConstant(a) && isConstant(b)) return constant(compute(op, to, from, valueOf(a), valueOf(b), function), to);
  // A constant comes last, and otherwise the older operand first, which is the order of the code.
  if (isCommutative(op) && !isConstant(b) && (isConstant(a) || b < a)) std::swap(a, b);
  const Bounds result = boundsOf(op, to, from, bounds(a), bounds(b));
  if (result.low == result.high) return constant(result.low, to);
  if (const Term simpler = rewriteBinary(op, a, b); simpler != kNoTerm) return simpler;
  return intern({op, static_cast<uint8_t>(to), {a, b, function}}, result);
}

Term Terms::ite(Term condition, Term then, Term otherwise) {
  ensure(width(condition) == 1 && width(then) == width(otherwise), "the parts of a choice do not fit in width");
  if (const Term simpler = rewriteIte(condition, then, otherwise); simpler != kNoTerm) return simpler;
  return intern({Op::Ite, nodes_[then].width, {condition, then, otherwise}},
                boundsWhere(condition, true, then).joined(boundsWhere(condition, false, otherwise)));
}

Bounds Terms::boundsWhere(Term condition, bool truth, Term t) const {
  const Node test = nodes_[condition];
  if (test.op != Op::SignedLess) return bounds(t);
  const Node sum = nodes_[t];
  const bool isSum = sum.op == Op::Add && isConstant(sum.at[1]) && t != test.at[0] && t != test.at[1];
  const Term base = isSum ? sum.at[0] : t;
  if (base != test.at[0] && base != test.at[1]) return bounds(t);
  const bool isLeft = base == test.at[0];
  const Bounds other = bounds(test.at[isLeft ? 1 : 0]);
  __int128 low = bounds(base).low;
  __int128 high = bounds(base).high;
  if (isLeft == truth) {
    high = std::min<__int128>(high, __int128{other.high} - (truth ? 1 : 0));
  } else {
    low = std::max<__int128>(low, __int128{other.low} + (truth ? 1 : 0));
  }
  const int64_t shift = isSum ? bounds(sum.at[1]).low : 0;
  const Bounds narrowed = Bounds::between(low + shift, high + shift, sum.width);
  const Bounds known = bounds(t);
  const bool isInRange = low <= high && narrowed.low >= known.low && narrowed.high <= known.high;
  const bool addsNoValue = known.small == 0 || (narrowed.small & ~known.small) == 0;
  return isInRange && addsNoValue ? narrowed : known;
}

uint32_t Terms::internTable(std::span<const Term> entries) {
  uint64_t hash = 0;
  for (const Term entry : entries) hash = hashCombine(hash, entry);
  for (auto [it, end] = tablesByHash_.equal_range(hash); it != end; ++it) {
    if (std::ranges::equal(tables_[it->second].entries, entries)) return it->second;
  }
  Table table{{entries.begin(), entries.end()}, bounds(entries[0])};
  for (const Term entry : entries) table.bounds = table.bounds.joined(bounds(entry));
  tables_.push_back(std::move(table));
  return tablesByHash_.emplace(hash, tables_.size() - 1)->second;
}

Term Terms::select(Term index, std::span<const Term> entries) {
  if (isConstant(index)) return entries[std::min<uint64_t>(valueOf(index), entries.size() - 1)];
  while (entries.size() > 1 && entries.back() == entries[entries.size() - 2])
    entries = entries.first(entries.size() - 1);
  if (entries.size() <= kShortTable) {
    Term chain = entries.back();
    for (size_t i = entries.size() - 1; i-- > 0;) chain = ite(equalTo(index, i), entries[i], chain);
    return chain;
  }
  const uint32_t table = internTable(entries);
  return intern({Op::Select, nodes_[entries[0]].width, {index, table, 0}}, tables_[table].bounds);
}

Term Terms::selectAgain(Term index, Term earlier) {
  if (isConstant(index)) return select(index, tableOf(earlier));
  Node node = nodes_[earlier];
  node.at[0] = index;
  return intern(node, bounds(earlier));
}

Term Terms::resize(Term a, unsigned to, bool isSigned) {
  if (to == width(a)) return a;
  if (to < width(a)) return unary(Op::Truncate, a, to);
  return unary(isSigned ? Op::SignExtend : Op::ZeroExtend, a, to);
}

Term Terms::anyOf(std::span<const Term> operands) {
  if (operands.size() <= 1) return operands.empty() ? kFalse : operands[0];
  const size_t half = operands.size() / 2;
  const Term first = anyOf(operands.first(half));
  return either(first, anyOf(operands.subspan(half)));
}

}  // namespace tecs::logic

#include "terms.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>
#include <utility>

namespace checker {

double asReal(uint64_t word, unsigned width) {
  return width == 32 ? std::bit_cast<float>(static_cast<uint32_t>(word)) : std::bit_cast<double>(word);
}

uint64_t realWord(double value, unsigned width) {
  return width == 32 ? std::bit_cast<uint32_t>(static_cast<float>(value)) : std::bit_cast<uint64_t>(value);
}

Terms::Terms() : nodes_{{Op::Pair}}, table_(1024) {
  constant(0, 1);
  constant(1, 1);
}

bool Terms::compute(const Node& node, uint64_t a, uint64_t b, uint64_t& result) const {
  const unsigned from = width(node.a);
  const int64_t i = asSigned(a, from), j = asSigned(b, from);
  // A double has so many more bits than a float that rounding twice gives the float's own result.
  const double x = asReal(a, from), y = asReal(b, from);
  const auto word = [&](uint64_t value, bool isDefined = true) {
    result = value & ones(node.width);
    return isDefined;
  };
  const auto real = [&](double value) { return word(realWord(value, node.width), !std::isnan(value)); };
  const double limit = std::ldexp(1, node.width);
  switch (node.op) {
    case Op::Not: return word(~a);
    case Op::And: return word(a & b);
    case Op::Or: return word(a | b);
    case Op::Xor: return word(a ^ b);
    case Op::Add: return word(a + b);
    case Op::Sub: return word(a - b);
    case Op::Mul: return word(a * b);
    case Op::Equal: return word(a == b);
    case Op::ULess: return word(a < b);
    case Op::SLess: return word(i < j);
    case Op::ZExtend: return word(a);
    case Op::SExtend: return word(i);
    case Op::Concat: return word(a << width(node.b) | b);
    case Op::Extract: return word(a >> node.value);
    case Op::Element: return word(a + b * (node.value & ones(32)));
    case Op::Shl: return word(b < from ? a << b : 0);
    case Op::LShr: return word(b < from ? a >> b : 0);
    case Op::AShr: return word(i >> std::min<uint64_t>(b, 63));
    case Op::UDiv: return word(b != 0 ? a / b : ~b);
    case Op::URem: return word(b != 0 ? a % b : a);
    case Op::SDiv: return word(j == 0 ? (i < 0 ? 1 : -1) : j == -1 ? -a : i / j);
    case Op::SRem: return word(j == 0 ? i : j == -1 ? 0 : i % j);
    case Op::FEqual: return word(x == y);
    case Op::FLess: return word(x < y);
    case Op::FLessEqual: return word(x <= y);
    case Op::FAdd: return real(x + y);
    case Op::FSub: return real(x - y);
    case Op::FMul: return real(x * y);
    case Op::FDiv: return real(x / y);
    case Op::FSqrt: return real(std::sqrt(x));
    case Op::FToF: return real(x);
    case Op::SToF: return real(node.width == 32 ? static_cast<float>(i) : static_cast<double>(i));
    case Op::UToF: return real(node.width == 32 ? static_cast<float>(a) : static_cast<double>(a));
    case Op::FToS: return std::trunc(x) >= -limit / 2 && x < limit / 2 && word(static_cast<int64_t>(x));
    case Op::FToU: return x > -1 && x < limit && word(static_cast<uint64_t>(x));
    default: return false;
  }
}

template <class Of>
Terms::Bounds Terms::boundsOf(const Node& node, Of of) const {
  const __int128 most = node.width <= 1 ? 1 : ones(node.width - 1), least = node.width <= 1 ? 0 : -most - 1;
  const auto within = [&](__int128 low, __int128 high) {
    return low >= least && high <= most ? Bounds(low, high) : Bounds(least, most);
  };
  const Bounds a = of(node.a), b = of(node.b);
  switch (node.op) {
    case Op::Constant: return {asSigned(node.value, node.width), asSigned(node.value, node.width)};
    case Op::Variable: return within(node.low, node.high);
    case Op::Ite: return {std::min(b.first, of(node.c).first), std::max(b.second, of(node.c).second)};
    case Op::Add: return within(__int128{a.first} + b.first, __int128{a.second} + b.second);
    case Op::Sub: return within(__int128{a.first} - b.second, __int128{a.second} - b.first);
    case Op::SExtend: return a;
    case Op::ZExtend: return a.first >= 0 ? a : within(0, ones(width(node.a)));
    case Op::Extract: return node.value == 0 ? within(a.first, a.second) : within(least, most);
    case Op::And: return b.first >= 0 ? within(0, b.second) : within(least, most);
    default: return within(least, most);
  }
}

Terms::Bounds Terms::boundsIf(Term t, Term test, bool isLess, unsigned depth) const {
  const Node &node = nodes_[t], &left = nodes_[nodes_[test].a], &right = nodes_[nodes_[test].b];
  Bounds bounds{node.low, node.high};
  // A test that is not constant has left.low < right.high, so neither sum wraps and no range becomes empty.
  if (t == nodes_[test].a)
    return isLess ? Bounds(left.low, std::min(left.high, right.high - 1))
                  : Bounds(std::max(left.low, right.low), left.high);
  if (t == nodes_[test].b)
    return isLess ? Bounds(std::max(right.low, left.low + 1), right.high)
                  : Bounds(right.low, std::min(right.high, left.high));
  if (depth == 0 || node.a == kNone) return bounds;
  const Bounds closer = boundsOf(node, [&](Term operand) { return boundsIf(operand, test, isLess, depth - 1); });
  return {std::max(bounds.first, closer.first), std::min(bounds.second, closer.second)};
}

Term Terms::add(Node node) {
  const auto key = [](const Node& n) { return std::tuple(n.op, n.width, n.a, n.b, n.c, n.value); };
  uint64_t hash = uint64_t(node.op) << 8 | node.width;
  for (const uint64_t part : {uint64_t{node.a}, uint64_t{node.b} << 32 | node.c, node.value, uint64_t{1}})
    hash = std::rotl((hash ^ part) * 0x9e3779b97f4a7c15, 32);
  const auto slotFor = [&](uint32_t code) -> std::pair<uint32_t, Term>& {
    size_t at = code & (table_.size() - 1);
    while (table_[at].second != kNone && (table_[at].first != code || key(nodes_[table_[at].second]) != key(node)))
      at = (at + 1) & (table_.size() - 1);
    return table_[at];
  };
  if (const Term known = node.op == Op::Variable ? kNone : slotFor(hash).second; known != kNone) return known;
  if (2 * nodes_.size() > table_.size()) {
    for (const auto& entry : std::exchange(table_, decltype(table_)(2 * table_.size()))) {
      if (entry.second != kNone) slotFor(entry.first) = entry;
    }
  }
  if (node.op != Op::Variable) slotFor(hash) = {hash, nodes_.size()};
  // Of `a < b ? a : b` and its like, each arm is bounded by the test.
  const bool isClamp = node.op == Op::Ite && nodes_[node.a].op == Op::SLess;
  std::tie(node.low, node.high) = boundsOf(node, [&](Term t) {
    return isClamp && t != node.a ? boundsIf(t, node.a, t == node.b, 2) : Bounds(nodes_[t].low, nodes_[t].high);
  });
  nodes_.push_back(node);
  return nodes_.size() - 1;
}

Term Terms::variable(unsigned width, bool isRough, int64_t low, int64_t high) {
  variables_.push_back({.isRough = isRough});
  return add({Op::Variable, uint8_t(width), kNone, kNone, kNone, variables_.size() - 1, low, high});
}

Term Terms::make(Op op, unsigned width, Term a, Term b, uint64_t value) {
  const Node node{op, uint8_t(width), a, b, kNone, value};
  // An index outside its array stays an Element, so that the access shows as an error.
  const bool isOutside = op == Op::Element && value >> 32 != 0 && nodes_[b].value >= value >> 32;
  uint64_t result = 0;
  if (isConstant(a) && (b == kNone || isConstant(b)) && !isOutside &&
      compute(node, nodes_[a].value, nodes_[b].value, result))
    return constant(result, width);
  return add(node);
}

Term Terms::bitOf(Term t) const {
  const Node& node = nodes_[t];
  if (node.op == Op::Constant && node.value <= 1) return node.value == 0 ? kFalse : kTrue;
  return node.op == Op::ZExtend && width(node.a) == 1 ? node.a : kNone;
}

Term Terms::negation(Term a) { return nodes_[a].op == Op::Not ? nodes_[a].a : make(Op::Not, width(a), a); }

Term Terms::compare(Op op, Term a, Term b) {
  const Node x = nodes_[a], y = nodes_[b];
  if (op == Op::Equal) {
    if (a == b || x.high < y.low || y.high < x.low) return a == b ? kTrue : kFalse;
    if (x.width == 1) return negation(apply(Op::Xor, a, b));
    if (x.low == x.high && y.low == y.high) return kTrue;
    if (bitOf(a) != kNone && bitOf(b) != kNone) return compare(op, bitOf(a), bitOf(b));
    if (x.op == Op::ZExtend && isConstant(b) && y.value <= ones(width(x.a))) return equals(x.a, y.value);
    if (x.op == Op::Ite && isConstant(b) && isConstant(x.b) && isConstant(x.c))
      return ite(x.a, compare(op, x.b, b), compare(op, x.c, b));
  } else if (op == Op::SLess || (x.low >= 0 && y.low >= 0)) {
    if (x.high < y.low || x.low >= y.high) return x.high < y.low ? kTrue : kFalse;
  }
  return make(op, 1, a, b);
}

Term Terms::apply(Op op, Term a, Term b) {
  const unsigned bits = width(a);
  const bool isLogic = op == Op::And || op == Op::Or || op == Op::Xor;
  const bool commutes = isLogic || op == Op::Equal || op == Op::Add || op == Op::Mul;
  if (commutes && std::pair(isConstant(a), a) > std::pair(isConstant(b), b)) std::swap(a, b);
  if (op == Op::Equal || op == Op::ULess || op == Op::SLess) return compare(op, a, b);
  if (op >= Op::FEqual && op <= Op::FLessEqual) return make(op, 1, a, b);
  const auto is = [&](uint64_t value) { return isConstant(b) && nodes_[b].value == value; };
  if ((op == Op::Add || op == Op::Sub) && is(0)) return a;
  if (!isLogic) return make(op, bits, a, b);
  if (is(0)) return op == Op::And ? b : a;
  if (is(ones(bits))) return op == Op::And ? a : op == Op::Or ? b : negation(a);
  if (a == b) return op == Op::Xor ? constant(0, bits) : a;
  if (nodes_[b].op == Op::Not && nodes_[b].a == a) return constant(op == Op::And ? 0 : ones(bits), bits);
  if (bits > 1 && bitOf(a) != kNone && bitOf(b) != kNone) return resize(apply(op, bitOf(a), bitOf(b)), bits);
  return make(op, bits, a, b);
}

Term Terms::ite(Term condition, Term a, Term b) {
  if (a == b || isConstant(condition)) return condition == kFalse ? b : a;
  if (nodes_[condition].op == Op::Not) return ite(nodes_[condition].a, b, a);
  if (nodes_[a].op == Op::Ite && nodes_[a].a == condition) return ite(condition, nodes_[a].b, b);
  if (nodes_[b].op == Op::Ite && nodes_[b].a == condition) return ite(condition, a, nodes_[b].c);
  const unsigned bits = width(a);
  if (bits == 1 && isConstant(a)) return a == kTrue ? either(condition, b) : both(negation(condition), b);
  if (bits == 1 && isConstant(b)) return b == kTrue ? either(negation(condition), a) : both(condition, a);
  if (bits > 1 && bitOf(a) != kNone && bitOf(b) != kNone) return resize(ite(condition, bitOf(a), bitOf(b)), bits);
  return choose(condition, a, b);
}

Term Terms::extract(Term a, unsigned from, unsigned bits) {
  const Node node = nodes_[a];
  if (bits == node.width) return a;
  if (node.op == Op::ZExtend && from == 0) return resize(node.a, bits);
  if (node.op == Op::Concat && from >= width(node.b)) return extract(node.a, from - width(node.b), bits);
  if (node.op == Op::Concat && from + bits <= width(node.b)) return extract(node.b, from, bits);
  return make(Op::Extract, bits, a, kNone, from);
}

Term Terms::resize(Term a, unsigned bits, bool isSigned) {
  if (bits <= width(a)) return extract(a, 0, bits);
  if (isSigned && width(a) == 1) return ite(a, constant(ones(bits), bits), constant(0, bits));
  if (isSigned && nodes_[a].low < 0) return make(Op::SExtend, bits, a);
  return make(Op::ZExtend, bits, nodes_[a].op == Op::ZExtend ? nodes_[a].a : a);
}

}  // namespace checker

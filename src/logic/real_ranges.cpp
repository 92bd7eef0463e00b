#include "logic/real_ranges.h"

#include <algorithm>
#include <cmath>

#include "support/work.h"

namespace tecs::logic {

namespace {

constexpr unsigned kDeepest = 24;
constexpr size_t kLongestTable = 64;
constexpr double kInfinity = std::numeric_limits<double>::infinity();
// The cost of a range.
constexpr size_t kTermsPerTick = 8;

RealRange joined(const RealRange& a, const RealRange& b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high), a.mayBeNan || b.mayBeNan};
}

bool hasZero(const RealRange& range) { return range.low <= 0 && range.high >= 0; }
bool hasInfinity(const RealRange& range) { return std::isinf(range.low) || std::isinf(range.high); }

RealRange magnitudeOf(const RealRange& range) {
  return {std::max({range.low, -range.high, 0.0}), std::max(-range.low, range.high), range.mayBeNan};
}

}  // namespace

RealRange RealRanges::of(Term t, unsigned depth) {
  if (terms_.isConstant(t)) {
    const double value = asReal(terms_.valueOf(t), terms_.width(t));
    return std::isnan(value) ? RealRange{kInfinity, -kInfinity, true} : RealRange{value, value, false};
  }
  if (const auto known = known_.find(t); known != known_.end()) return known->second;
  if (depth >= kDeepest) return {};
  if (known_.size() % kTermsPerTick == 0) Work::spend(1);
  const RealRange range = computed(t, depth + 1);
  return known_[t] = range;
}

RealRange RealRanges::where(Term condition, bool truth, Term t, RealRange range, unsigned depth) {
  if (depth >= kDeepest) return range;
  const Node n = terms_.node(condition);
  if (n.op == Op::Not) return where(n.at[0], !truth, t, range, depth + 1);
  if (n.op == (truth ? Op::And : Op::Or)) {
    // Only near the top, since a guard shares its parts many times over.
    const unsigned deeper = std::max(depth + 1, kDeepest - 3);
    return where(n.at[1], truth, t, where(n.at[0], truth, t, range, deeper), deeper);
  }

  // That the bits of its exponent are not all set is how an input is kept finite.
  const uint64_t exponent = realBits(kInfinity, terms_.width(t));
  const auto isExponent = [&](Term mask) { return terms_.isConstant(mask) && terms_.valueOf(mask) == exponent; };
  if (n.op == Op::Equal && !truth && isExponent(n.at[1])) {
    const Node masked = terms_.node(n.at[0]);
    if (masked.op != Op::And || masked.at[0] != t || !isExponent(masked.at[1])) return range;
    const double largest = asReal(exponent - 1, terms_.width(t));
    return {std::max(range.low, -largest), std::min(range.high, largest), false};
  }

  if ((n.op != Op::RealLess && n.op != Op::RealLessEqual) || (n.at[0] == t) == (n.at[1] == t)) return range;
  const bool isLeft = n.at[0] == t;
  const RealRange other = of(n.at[isLeft ? 1 : 0], depth);
  // A comparison is also false if either side is NaN.
  if (!truth && other.mayBeNan) return range;
  range.mayBeNan = range.mayBeNan && !truth;
  if (isLeft == truth) {
    range.high = std::min(range.high, other.high);
  } else {
    range.low = std::max(range.low, other.low);
  }
  return range;
}

RealRange RealRanges::computed(Term t, unsigned depth) {
  const Node n = terms_.node(t);
  const Term a = n.at[0];
  const auto secondIs = [&](uint64_t value) { return terms_.isConstant(n.at[1]) && terms_.valueOf(n.at[1]) == value; };
  const auto result = [&](uint64_t bits) { return asReal(compute(n.op, n.width, terms_.width(a), bits, 0), n.width); };
  const auto resultOfReal = [&](double value) { return result(realBits(value, terms_.width(a))); };

  switch (n.op) {
    case Op::Ite:
      return joined(where(a, true, n.at[1], of(n.at[1], depth), depth),
                    where(a, false, n.at[2], of(n.at[2], depth), depth));
    case Op::Select: {
      if (terms_.tableOf(t).size() > kLongestTable) return {};
      RealRange range{kInfinity, -kInfinity, false};
      for (const Term entry : terms_.tableOf(t)) range = joined(range, of(entry, depth));
      return range;
    }
    case Op::And: return secondIs(signBit(n.width) - 1) ? magnitudeOf(of(a, depth)) : RealRange();
    case Op::Xor: {
      if (!secondIs(signBit(n.width))) return {};
      const RealRange range = of(a, depth);
      return {-range.high, -range.low, range.mayBeNan};
    }
    case Op::SignedToReal:
    case Op::UnsignedToReal: {
      const Bounds bounds = terms_.bounds(a);
      const uint64_t mask = allOnes(terms_.width(a));
      if (n.op == Op::UnsignedToReal && bounds.low < 0) return {0, result(mask), false};
      return {result(bounds.low & mask), result(bounds.high & mask), false};
    }
    case Op::RealToReal: {
      const RealRange range = of(a, depth);
      return {resultOfReal(range.low), resultOfReal(range.high), range.mayBeNan};
    }
    case Op::RealSqrt: {
      const RealRange range = of(a, depth);
      return {resultOfReal(std::max(range.low, 0.0)), resultOfReal(std::max(range.high, 0.0)),
              range.mayBeNan || range.low < 0};
    }
    case Op::RealAdd:
    case Op::RealSubtract:
    case Op::RealMultiply:
    case Op::RealDivide: return ofArithmetic(t, depth);
    default: return {};
  }
}

RealRange RealRanges::ofArithmetic(Term t, unsigned depth) {
  const Node n = terms_.node(t);
  RealRange a = of(n.at[0], depth);
  RealRange b = of(n.at[1], depth);
  if (n.op == Op::RealMultiply && n.at[0] == n.at[1]) a = b = magnitudeOf(a);
  if (a.low > a.high || b.low > b.high || (n.op == Op::RealDivide && hasZero(b))) return {};

  RealRange range{kInfinity, -kInfinity, a.mayBeNan || b.mayBeNan};
  if (n.op == Op::RealMultiply && ((hasZero(a) && hasInfinity(b)) || (hasZero(b) && hasInfinity(a))))
    range.mayBeNan = true;
  for (const double x : {a.low, a.high}) {
    for (const double y : {b.low, b.high}) {
      const double corner =
          asReal(compute(n.op, n.width, n.width, realBits(x, n.width), realBits(y, n.width)), n.width);
      if (std::isnan(corner)) return {};
      range = joined(range, {corner, corner, false});
    }
  }
  return range;
}

}  // namespace tecs::logic

#include "logic/bounds.h"

#include <algorithm>
#include <utility>

namespace tecs::logic {
namespace {

using Wide = __int128;

bool fits(Wide low, Wide high, unsigned width) { return low >= -Wide{signBit(width)} && high < Wide{signBit(width)}; }

std::pair<Wide, Wide> exactRange(Op op, const Bounds& a, const Bounds& b) {
  if (op == Op::Add || op == Op::AddOverflows) return {Wide{a.low} + b.low, Wide{a.high} + b.high};
  if (op == Op::Subtract || op == Op::SubtractOverflows) return {Wide{a.low} - b.high, Wide{a.high} - b.low};
  return std::minmax({Wide{a.low} * b.low, Wide{a.low} * b.high, Wide{a.high} * b.low, Wide{a.high} * b.high});
}

Bounds truth(bool surely, bool never) { return surely || never ? Bounds::exactly(surely ? 1 : 0, 1) : Bounds::any(1); }

Bounds boundsOfDivision(Op op, unsigned width, const Bounds& a, const Bounds& b) {
  if (op == Op::SignedDivide && (b.low > 0 || b.high < 0)) {
    const auto [low, high] =
        std::minmax({Wide{a.low} / b.low, Wide{a.low} / b.high, Wide{a.high} / b.low, Wide{a.high} / b.high});
    return Bounds::between(low, high, width);
  }
  if (b.low <= 0) return Bounds::any(width);
  const bool isReadAsBounded = op == Op::SignedRemainder || a.low >= 0;
  if (op == Op::UnsignedDivide)
    return isReadAsBounded ? Bounds::between(a.low / b.high, a.high / b.low, width) : Bounds::any(width);
  if (!isReadAsBounded) return Bounds::between(0, b.high - 1, width);
  // Where the quotient stays the same, the remainder rises with the dividend.
  if (b.low == b.high && a.low / b.low == a.high / b.low) return Bounds::between(a.low % b.low, a.high % b.low, width);
  return Bounds::between(std::clamp<int64_t>(a.low, 1 - b.high, 0), std::clamp<int64_t>(a.high, 0, b.high - 1), width);
}

}  // namespace

Bounds Bounds::any(unsigned width) {
  return {asSigned(signBit(width), width), static_cast<int64_t>(signBit(width) - 1),
          width <= 6 ? allOnes(1U << width) : 0};
}

Bounds Bounds::exactly(uint64_t value, unsigned width) {
  return {asSigned(value, width), asSigned(value, width), value < 64 ? uint64_t{1} << value : 0};
}

Bounds Bounds::among(uint64_t small, unsigned width) {
  const uint64_t least = std::countr_zero(small);
  const uint64_t most = 63 - std::countl_zero(small);
  if (least == most) return exactly(least, width);
  Bounds result = most < signBit(width) ? between(least, most, width) : any(width);
  result.small = small;
  return result;
}

Bounds Bounds::between(Wide low, Wide high, unsigned width) {
  if (!fits(low, high, width)) return any(width);
  if (low == high) return exactly(static_cast<uint64_t>(low) & allOnes(width), width);
  Bounds result{static_cast<int64_t>(low), static_cast<int64_t>(high), any(width).small};
  if (low >= 0 && high < 64) result.small = allOnes(static_cast<unsigned>(high - low + 1)) << result.low;
  return result;
}

bool Bounds::excludes(const Bounds& other) const {
  if (high < other.low || other.high < low) return true;
  return small != 0 && other.small != 0 && (small & other.small) == 0;
}

Bounds Bounds::joined(const Bounds& other) const {
  return {std::min(low, other.low), std::max(high, other.high),
          small != 0 && other.small != 0 ? small | other.small : 0};
}

Bounds boundsOf(Op op, unsigned width, unsigned operandWidth, const Bounds& a, const Bounds& b) {
  const bool natural = a.low >= 0 && b.low >= 0;
  switch (op) {
    case Op::ZeroExtend:
      if (a.small != 0) return Bounds::among(a.small, width);
      if (a.high < 0)
        return Bounds::between(a.low + (Wide{1} << operandWidth), a.high + (Wide{1} << operandWidth), width);
      return a.low >= 0 ? Bounds::between(a.low, a.high, width) : Bounds::between(0, allOnes(operandWidth), width);
    case Op::Truncate:
      if (a.small != 0 && (width >= 6 || a.small >> (1U << width) == 0)) return Bounds::among(a.small, width);
      return Bounds::between(a.low, a.high, width);
    case Op::SignExtend:
      return a.low >= 0 && a.small != 0 ? Bounds::among(a.small, width) : Bounds::between(a.low, a.high, width);
    case Op::And:
      if (natural) return Bounds::between(0, std::min(a.high, b.high), width);
      if (a.low >= 0 || b.low >= 0) return Bounds::between(0, a.low >= 0 ? a.high : b.high, width);
      break;
    case Op::Or:
    case Op::Xor:
      if (natural)
        return Bounds::between(0, (Wide{1} << std::bit_width(static_cast<uint64_t>(a.high | b.high))) - 1, width);
      break;
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply: {
      const auto [low, high] = exactRange(op, a, b);
      return Bounds::between(low, high, width);
    }
    case Op::AddOverflows:
    case Op::SubtractOverflows:
    case Op::MultiplyOverflows: {
      const auto [low, high] = exactRange(op, a, b);
      return truth(false, fits(low, high, operandWidth));
    }
    case Op::UnsignedDivide:
    case Op::UnsignedRemainder:
    case Op::SignedDivide:
    case Op::SignedRemainder: return boundsOfDivision(op, width, a, b);
    case Op::ShiftRight:
    case Op::ShiftRightSigned:
      if (natural) return Bounds::between(0, a.high >> std::min<int64_t>(b.low, 63), width);
      break;
    case Op::Equal: return truth(false, a.excludes(b));
    case Op::UnsignedLess:
      // Negative values are the large ones, and keep their order among themselves.
      if (natural || (a.high < 0 && b.high < 0)) return truth(a.high < b.low, a.low >= b.high);
      return truth(a.low >= 0 && b.high < 0, (a.high < 0 && b.low >= 0) || b.isAlwaysFalse());
    case Op::SignedLess: return truth(a.high < b.low, a.low >= b.high);
    default: break;
  }
  return Bounds::any(width);
}

Bounds boundsOfValues(Op op, unsigned width, unsigned operandWidth, const Bounds& a, const Bounds& b,
                      uint32_t function) {
  const uint64_t mask = allOnes(operandWidth);
  if (a.isExact() && b.isExact())
    return Bounds::exactly(compute(op, width, operandWidth, a.low & mask, b.low & mask, function), width);
  if (op == Op::Or && width == 1 && (a.isAlwaysTrue() || b.isAlwaysTrue())) return Bounds::exactly(1, 1);
  return boundsOf(op, width, operandWidth, a, b);
}

}  // namespace tecs::logic

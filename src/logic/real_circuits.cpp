#include "logic/real_circuits.h"

#include <cmath>

// SymFPU's own assertions would be built as gates that nothing reads.
#define PRECONDITION(condition) (void)sizeof(condition)
#define POSTCONDITION(condition) (void)sizeof(condition)
#define INVARIANT(condition) (void)sizeof(condition)

#include <symfpu/core/unpackedFloat.h>

// The other headers need the one above.
#include <symfpu/core/add.h>
#include <symfpu/core/convert.h>
#include <symfpu/core/divide.h>
#include <symfpu/core/multiply.h>
#include <symfpu/core/packing.h>
#include <symfpu/core/sqrt.h>

#include "logic/symfpu_traits.h"

namespace tecs::logic {
namespace {

using fpu::Traits;
using Unpacked = symfpu::unpackedFloat<Traits>;

fpu::Format formatOf(size_t width) { return width == 32 ? fpu::Format(8, 24) : fpu::Format(11, 53); }
Unpacked unpacked(const Bits& a) { return symfpu::unpack<Traits>(formatOf(a.size()), a); }

Bits magnitudeOf(const Bits& a) { return {a.begin(), a.end() - 1}; }

Bit isNan(const IntegerCircuits& circuits, const Bits& a) {
  const Bits infinity = resized(Bits(formatOf(a.size()).packedSignificandWidth(), kZero), a.size() - 1, kOne);
  return circuits.less(infinity, magnitudeOf(a), false);
}

/// On the packed bits, which is far smaller than unpacking both sides.
Bit compare(const IntegerCircuits& circuits, Op op, const Bits& a, const Bits& b) {
  Gates& gates = circuits.gates();
  const Bit aIsNan = isNan(circuits, a);
  const Bit ordered = gates.both(!aIsNan, !isNan(circuits, b));
  const Bit aIsZero = !circuits.anySet(magnitudeOf(a));
  const Bit zeros = gates.both(aIsZero, !circuits.anySet(magnitudeOf(b)));
  const auto less = [&](const Bits& x, const Bits& y) {
    const Bit above = circuits.less(magnitudeOf(y), magnitudeOf(x), false);
    const Bit below = circuits.less(magnitudeOf(x), magnitudeOf(y), false);
    const Bit ifNegative = gates.either(!y.back(), above);
    return gates.both(!zeros, gates.choose(x.back(), ifNegative, gates.both(!y.back(), below)));
  };
  if (op == Op::RealEqual) return gates.both(ordered, gates.either(zeros, circuits.equal(a, b)));
  return gates.both(ordered, op == Op::RealLess ? less(a, b) : !less(b, a));
}

Bits toInteger(const IntegerCircuits& circuits, const Bits& a, unsigned width) {
  const fpu::Format format = formatOf(a.size());
  const unsigned fraction = format.packedSignificandWidth();
  // With the leading one at bit 63, exponent e needs a shift by 63 - e. Outside 0..63 nothing is left.
  Bits significand(63 - fraction, kZero);
  significand.insert(significand.end(), a.begin(), a.begin() + fraction);
  significand.push_back(kOne);
  const unsigned countWidth = format.exponentWidth() + 1;
  const Bits exponent = resized(Bits(a.begin() + fraction, a.end() - 1), countWidth);
  const uint64_t bias = allOnes(format.exponentWidth() - 1);
  const Bits count = circuits.subtract(constantBits(bias + 63, countWidth), exponent);
  return circuits.negatedIf(a.back(), resized(circuits.shiftRight(significand, count, kZero), width));
}

Unpacked rounded(Op op, const fpu::Format& format, const Bits& a, const Bits& b) {
  const fpu::Rounding nearest = Traits::RNE();
  switch (op) {
    case Op::RealSqrt: return symfpu::sqrt<Traits>(format, nearest, unpacked(a));
    case Op::RealToReal: return symfpu::convertFloatToFloat<Traits>(formatOf(a.size()), format, nearest, unpacked(a));
    // SymFPU's conversions go wrong on short integers.
    case Op::SignedToReal: return symfpu::convertSBVToFloat<Traits>(format, nearest, resized(a, 64, a.back()));
    case Op::UnsignedToReal: return symfpu::convertSBVToFloat<Traits>(format, nearest, resized(a, 65));
    default: break;
  }
  const Unpacked left = unpacked(a);
  const Unpacked right = unpacked(b);
  if (op == Op::RealMultiply) return symfpu::multiply<Traits>(format, nearest, left, right);
  if (op == Op::RealDivide) return symfpu::divide<Traits>(format, nearest, left, right);
  return symfpu::add<Traits>(format, nearest, left, right, op == Op::RealAdd);
}

}  // namespace

/// On the packed bits, where a carry out of the fraction raises the exponent as it should.
Bits roundedToWhole(const IntegerCircuits& circuits, ir::Rounding rounding, const Bits& a) {
  Gates& gates = circuits.gates();
  const unsigned fraction = formatOf(a.size()).packedSignificandWidth();
  const Bits size = magnitudeOf(a);
  const auto sizeOf = [&](double value) { return constantBits(realBits(value, a.size()), size.size()); };
  const Bits exponent(size.begin() + fraction, size.end());
  const Bits power = circuits.subtract(exponent, constantBits(allOnes(exponent.size() - 1), exponent.size()));
  // From one on, these bits lie behind the point.
  const Bits behind = resized(circuits.shiftRight(Bits(fraction, kOne), power, kZero), size.size());
  const Bits belowHalf = resized(Bits(behind.begin() + 1, behind.end()), size.size());
  const auto masked = [&](const Bits& bits, const Bits& mask) { return circuits.bitwise(&Gates::both, bits, mask); };

  Bits added(size.size(), kZero);
  Bit carry = kZero;
  Bit smallGivesOne = kZero;
  if (rounding == ir::Rounding::Down || rounding == ir::Rounding::Up) {
    const Bit goesAway = rounding == ir::Rounding::Down ? a.back() : !a.back();
    added = masked(behind, Bits(size.size(), goesAway));
    smallGivesOne = gates.both(goesAway, circuits.anySet(size));
  } else if (rounding == ir::Rounding::HalfAway) {
    added = belowHalf;
    carry = behind[0];
    smallGivesOne = !circuits.less(size, sizeOf(0.5), false);
  } else if (rounding == ir::Rounding::HalfEven) {
    const Bits unit = circuits.add(behind, added, kOne);
    added = belowHalf;
    carry = gates.both(behind[0], circuits.anySet(masked(size, unit)));
    smallGivesOne = circuits.less(sizeOf(0.5), size, false);
  }

  Bits whole =
      circuits.choose(circuits.less(size, sizeOf(1), false), circuits.choose(smallGivesOne, sizeOf(1), sizeOf(0)),
                      masked(circuits.add(size, added, carry), inverted(behind)));
  whole.push_back(a.back());
  return circuits.choose(isNan(circuits, a), constantBits(realBits(std::nan(""), a.size()), a.size()), whole);
}

Bit liesWithin(const IntegerCircuits& circuits, const Bits& a, const RealRange& range) {
  const auto constant = [&](double value) { return constantBits(realBits(value, a.size()), a.size()); };
  const Bit isAbove = compare(circuits, Op::RealLessEqual, constant(range.low), a);
  const Bit isBetween = circuits.gates().both(isAbove, compare(circuits, Op::RealLessEqual, a, constant(range.high)));
  return range.mayBeNan ? circuits.gates().either(isBetween, isNan(circuits, a)) : isBetween;
}

Bits realCircuit(const IntegerCircuits& circuits, Op op, unsigned width, const Bits& a, const Bits& b) {
  if (isPredicate(op)) return {compare(circuits, op, a, b)};
  if (op == Op::RealToInteger) return toInteger(circuits, a, width);
  fpu::circuits = &circuits;
  return symfpu::pack<Traits>(formatOf(width), rounded(op, formatOf(width), a, b)).bits;
}

}  // namespace tecs::logic

#pragma once

#include <cmath>
#include <limits>

#include "logic/op.h"
#include "support/random.h"

namespace tecs::logic {

inline constexpr Op kIntegerOps[] = {Op::And,
                                     Op::Or,
                                     Op::Xor,
                                     Op::Add,
                                     Op::Subtract,
                                     Op::Multiply,
                                     Op::UnsignedDivide,
                                     Op::UnsignedRemainder,
                                     Op::SignedDivide,
                                     Op::SignedRemainder,
                                     Op::ShiftLeft,
                                     Op::ShiftRight,
                                     Op::ShiftRightSigned,
                                     Op::Equal,
                                     Op::UnsignedLess,
                                     Op::SignedLess,
                                     Op::AddOverflows,
                                     Op::SubtractOverflows,
                                     Op::MultiplyOverflows};

/// Mostly near zero, a power of two or an end of the range.
inline uint64_t edgyInteger(Random& random, unsigned width) {
  const uint64_t near = random.oneIn(2) ? 0 : uint64_t{1} << random.below(width);
  const uint64_t value = random.oneIn(3) ? random.next() >> random.below(64) : near + random.below(5) - 2;
  return (random.oneIn(4) ? -value : value) & allOnes(width);
}

/// Zeros, subnormals, infinities, NaNs, ties and ordinary numbers.
inline uint64_t edgyReal(Random& random, unsigned width) {
  const uint64_t infinity = realBits(std::numeric_limits<double>::infinity(), width);
  uint64_t bits = random.next();
  switch (random.below(6)) {
    case 0: bits = random.below(4); break;
    case 1: bits = infinity + random.below(4) - 2; break;
    case 2:
      bits = realBits(std::ldexp(1.0, static_cast<int>(random.below(140)) - 70), width) + random.below(5) - 2;
      break;
    case 3: bits = realBits(static_cast<double>(random.below(2000)) / 8, width); break;
    case 4: bits = (bits & allOnes(width)) >> (width == 32 ? 7 : 10); break;
    default: break;
  }
  return (bits ^ (random.oneIn(2) ? signBit(width) : 0)) & allOnes(width);
}

}  // namespace tecs::logic

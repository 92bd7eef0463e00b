#pragma once

#include "logic/op.h"

namespace tecs::logic {

/// What a term's value may be, whatever its variables hold.
struct Bounds {
  /// Of the value read as signed.
  int64_t low = 0;
  int64_t high = 0;
  /// Bit v is set if the value may be v. Zero unless every possible value is below 64.
  uint64_t small = 0;

  static Bounds any(unsigned width);
  static Bounds exactly(uint64_t value, unsigned width);
  static Bounds among(uint64_t small, unsigned width);
  /// Any value if the range does not fit the width.
  static Bounds between(__int128 low, __int128 high, unsigned width);

  bool operator==(const Bounds&) const = default;
  /// Whether zero is the only value, which for a Boolean is false.
  bool isAlwaysFalse() const { return small == 0b01; }
  bool isAlwaysTrue() const { return small == 0b10; }
  bool isExact() const { return low == high; }
  bool excludes(const Bounds& other) const;
  Bounds joined(const Bounds& other) const;
};

/// The bounds of an operator of one or two operands.
Bounds boundsOf(Op op, unsigned width, unsigned operandWidth, const Bounds& a, const Bounds& b);

/// The same where the operands may be single values, which a term's own never all are. `function` is that of Math.
Bounds boundsOfValues(Op op, unsigned width, unsigned operandWidth, const Bounds& a, const Bounds& b,
                      uint32_t function);

}  // namespace tecs::logic

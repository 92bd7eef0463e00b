#pragma once

#include "logic/gates.h"

namespace tecs::logic {

/// A word as gates, least significant bit first.
using Bits = std::vector<Bit>;

Bits constantBits(uint64_t value, size_t width);
Bits inverted(Bits a);
/// Truncates, or extends with `fill`.
Bits resized(Bits a, size_t width, Bit fill = kZero);

/// Integer arithmetic as gates. Both operands of an operation have one width.
class IntegerCircuits {
 public:
  explicit IntegerCircuits(Gates& gates) : gates_(gates) {}

  Gates& gates() const { return gates_; }

  Bits bitwise(Bit (Gates::*gate)(Bit, Bit), const Bits& a, const Bits& b) const;
  Bits choose(Bit condition, const Bits& then, const Bits& otherwise) const;
  Bit anySet(std::span<const Bit> a) const;
  Bit equal(const Bits& a, const Bits& b) const { return !anySet(bitwise(&Gates::differ, a, b)); }
  Bit less(Bits a, Bits b, bool isSigned) const;

  Bits add(const Bits& a, const Bits& b, Bit carry = kZero) const;
  Bits subtract(const Bits& a, const Bits& b) const { return add(a, inverted(b), kOne); }
  Bits negatedIf(Bit condition, const Bits& a) const;
  Bits multiply(const Bits& a, const Bits& b) const;
  Bit signedProductOverflows(const Bits& a, const Bits& b) const;

  struct Division {
    Bits quotient;
    Bits remainder;
  };
  Division divide(const Bits& a, const Bits& b, bool isSigned) const;

  /// The count may have any width.
  Bits shiftLeft(Bits a, const Bits& count) const;
  Bits shiftRight(Bits a, const Bits& count, Bit fill) const;

 private:
  Division divideUnsigned(const Bits& a, const Bits& b) const;

  Gates& gates_;
};

}  // namespace tecs::logic

#pragma once

// The types through which SymFPU builds IEEE arithmetic out of gates. SymFPU fixes their method names.

#include <symfpu/core/ite.h>

#include "logic/integer_circuits.h"

namespace tecs::logic::fpu {

/// SymFPU makes values without any context, so the graph being built has to be found here.
inline thread_local const IntegerCircuits* circuits = nullptr;

struct Prop {
  Prop(bool value) : bit(value ? kOne : kZero) {}
  Prop(Bit value) : bit(value) {}

  Prop operator!() const { return !bit; }
  Prop operator&&(const Prop& o) const { return circuits->gates().both(bit, o.bit); }
  Prop operator||(const Prop& o) const { return circuits->gates().either(bit, o.bit); }
  Prop operator^(const Prop& o) const { return circuits->gates().differ(bit, o.bit); }
  Prop operator==(const Prop& o) const { return !(*this ^ o); }

  Bit bit;
};

struct Rounding {
  Prop operator==(const Rounding& o) const { return mode == o.mode; }
  int mode;
};

struct Format {
  Format(unsigned exponent, unsigned significand) : exponent_(exponent), significand_(significand) {}

  unsigned exponentWidth() const { return exponent_; }
  unsigned significandWidth() const { return significand_; }
  unsigned packedWidth() const { return exponent_ + significand_; }
  unsigned packedExponentWidth() const { return exponent_; }
  unsigned packedSignificandWidth() const { return significand_ - 1; }

 private:
  unsigned exponent_;
  unsigned significand_;
};

template <bool kSigned>
struct Vector {
  Vector(unsigned width, uint64_t value) : bits(constantBits(value, width)) {}
  Vector(const Prop& p) : bits{p.bit} {}
  Vector(Bits b) : bits(std::move(b)) {}

  static Vector zero(unsigned width) { return {width, 0}; }
  static Vector one(unsigned width) { return {width, 1}; }
  static Vector allOnes(unsigned width) { return Bits(width, kOne); }
  static Vector maxValue(unsigned width) { return ~minValue(width); }
  static Vector minValue(unsigned width) { return resized(Bits(width - 1, kZero), width, kSigned ? kOne : kZero); }

  unsigned getWidth() const { return static_cast<unsigned>(bits.size()); }
  Prop isAllZeros() const { return !circuits->anySet(bits); }
  Prop isAllOnes() const { return (~*this).isAllZeros(); }

  Vector operator~() const { return inverted(bits); }
  Vector operator-() const { return circuits->negatedIf(kOne, bits); }
  Vector operator&(const Vector& o) const { return circuits->bitwise(&Gates::both, bits, o.bits); }
  Vector operator|(const Vector& o) const { return circuits->bitwise(&Gates::either, bits, o.bits); }
  Vector operator+(const Vector& o) const { return circuits->add(bits, o.bits); }
  Vector operator-(const Vector& o) const { return circuits->subtract(bits, o.bits); }
  Vector operator*(const Vector& o) const { return circuits->multiply(bits, o.bits); }
  Vector operator/(const Vector& o) const { return circuits->divide(bits, o.bits, kSigned).quotient; }
  Vector operator%(const Vector& o) const { return circuits->divide(bits, o.bits, kSigned).remainder; }
  Vector operator<<(const Vector& o) const { return circuits->shiftLeft(bits, o.bits); }
  Vector operator>>(const Vector& o) const { return circuits->shiftRight(bits, o.bits, fill()); }

  Vector increment() const { return *this + one(getWidth()); }
  Vector decrement() const { return *this - one(getWidth()); }
  Vector signExtendRightShift(const Vector& o) const { return circuits->shiftRight(bits, o.bits, bits.back()); }
  Vector modularLeftShift(const Vector& o) const { return *this << o; }
  Vector modularRightShift(const Vector& o) const { return *this >> o; }
  Vector modularIncrement() const { return increment(); }
  Vector modularDecrement() const { return decrement(); }
  Vector modularAdd(const Vector& o) const { return *this + o; }
  Vector modularNegate() const { return -*this; }

  Prop operator==(const Vector& o) const { return circuits->equal(bits, o.bits); }
  Prop operator<(const Vector& o) const { return circuits->less(bits, o.bits, kSigned); }
  Prop operator>(const Vector& o) const { return o < *this; }
  Prop operator<=(const Vector& o) const { return !(o < *this); }
  Prop operator>=(const Vector& o) const { return !(*this < o); }

  Vector<true> toSigned() const { return bits; }
  Vector<false> toUnsigned() const { return bits; }
  Vector resize(unsigned width) const { return resized(bits, width, fill()); }
  Vector extend(unsigned by) const { return resize(getWidth() + by); }
  Vector contract(unsigned by) const { return resize(getWidth() - by); }
  Vector matchWidth(const Vector& o) const { return resize(o.getWidth()); }
  Vector extract(unsigned upper, unsigned lower) const { return Bits(bits.begin() + lower, bits.begin() + upper + 1); }
  Vector append(const Vector& low) const {
    Bits joined = low.bits;
    joined.insert(joined.end(), bits.begin(), bits.end());
    return joined;
  }

  Bit fill() const { return kSigned ? bits.back() : kZero; }

  Bits bits;
};

struct Traits {
  using bwt = unsigned;
  using rm = Rounding;
  using fpt = Format;
  using prop = Prop;
  using sbv = Vector<true>;
  using ubv = Vector<false>;

  static rm RNE() { return {0}; }
  static rm RNA() { return {1}; }
  static rm RTP() { return {2}; }
  static rm RTN() { return {3}; }
  static rm RTZ() { return {4}; }
};

}  // namespace tecs::logic::fpu

template <>
struct symfpu::ite<tecs::logic::fpu::Prop, tecs::logic::fpu::Prop> {
  using Prop = tecs::logic::fpu::Prop;
  static Prop iteOp(const Prop& c, const Prop& l, const Prop& r) {
    return tecs::logic::fpu::circuits->gates().choose(c.bit, l.bit, r.bit);
  }
};

template <bool kSigned>
struct symfpu::ite<tecs::logic::fpu::Prop, tecs::logic::fpu::Vector<kSigned>> {
  using Vector = tecs::logic::fpu::Vector<kSigned>;
  static Vector iteOp(const tecs::logic::fpu::Prop& c, const Vector& l, const Vector& r) {
    return tecs::logic::fpu::circuits->choose(c.bit, l.bits, r.bits);
  }
};

template <class T>
struct symfpu::ite<bool, T> {
  static T iteOp(bool c, const T& l, const T& r) { return c ? l : r; }
};

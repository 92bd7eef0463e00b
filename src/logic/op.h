#pragma once

#include <bit>
#include <cstdint>

namespace tecs::logic {

/// Operators on words of 1 to 64 bits. A Boolean is one bit, and a real is its 32 or 64 IEEE bits.
/// All are total: integer operators follow SMT-LIB, and reals round to nearest and give one NaN.
enum class Op : uint8_t {
  Constant,
  Variable,
  // One operand.
  Not,
  ZeroExtend,
  SignExtend,
  Truncate,
  RealSqrt,
  RealToReal,
  SignedToReal,
  UnsignedToReal,
  RealToInteger,  ///< Rounds toward zero and wraps; zero from 2^64 on.
  // Two operands of one width.
  And,
  Or,
  Xor,
  Add,
  Subtract,
  Multiply,
  UnsignedDivide,
  UnsignedRemainder,
  SignedDivide,
  SignedRemainder,
  ShiftLeft,
  ShiftRight,
  ShiftRightSigned,
  RealAdd,
  RealSubtract,
  RealMultiply,
  RealDivide,
  Math,  ///< A libm function. Unless it rounds to a whole number, the solver knows it only where it has tried it.
  // Two operands of one width, and a Boolean result.
  Equal,
  UnsignedLess,
  SignedLess,
  AddOverflows,
  SubtractOverflows,
  MultiplyOverflows,
  RealEqual,
  RealLess,
  RealLessEqual,
  // Choices.
  Ite,
  Select,  ///< The entry of a table at a 32-bit index; its last entry beyond its end.
};

constexpr bool isPredicate(Op op) { return op >= Op::Equal && op <= Op::RealLessEqual; }

constexpr bool givesReal(Op op) {
  return (op >= Op::RealSqrt && op <= Op::UnsignedToReal) || (op >= Op::RealAdd && op <= Op::Math);
}

/// A Select's one operand is its index.
constexpr unsigned arity(Op op) {
  if (op <= Op::Variable) return 0;
  if (op <= Op::RealToInteger || op == Op::Select) return 1;
  return op == Op::Ite ? 3 : 2;
}

constexpr uint64_t allOnes(unsigned width) { return ~uint64_t{0} >> (64 - width); }
constexpr uint64_t signBit(unsigned width) { return uint64_t{1} << (width - 1); }
constexpr int64_t asSigned(uint64_t value, unsigned width) {
  return static_cast<int64_t>(value << (64 - width)) >> (64 - width);
}

inline double asReal(uint64_t value, unsigned width) {
  return width == 32 ? std::bit_cast<float>(static_cast<uint32_t>(value)) : std::bit_cast<double>(value);
}

inline uint64_t realBits(double value, unsigned width) {
  if (value != value) return width == 32 ? 0x7fc0'0000 : 0x7ff8'0000'0000'0000;
  return width == 32 ? std::bit_cast<uint32_t>(static_cast<float>(value)) : std::bit_cast<uint64_t>(value);
}

/// The meaning of every operator of one or two operands. `function` is that of Math.
uint64_t compute(Op op, unsigned width, unsigned operandWidth, uint64_t a, uint64_t b, uint32_t function = 0);

}  // namespace tecs::logic

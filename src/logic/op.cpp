#include "logic/op.h"

#include <algorithm>
#include <cmath>

#include "ir/math.h"
#include "support/error.h"

namespace tecs::logic {
namespace {

uint64_t realToInteger(double value) {
  const double magnitude = std::fabs(value);
  const uint64_t whole = magnitude < 0x1p64 ? static_cast<uint64_t>(magnitude) : 0;
  return value < 0 ? -whole : whole;
}

template <class Integer>
uint64_t integerToReal(Integer value, unsigned width) {
  // Going through double would round twice.
  return realBits(width == 32 ? static_cast<float>(value) : static_cast<double>(value), width);
}

uint64_t computeUnmasked(Op op, unsigned width, unsigned from, uint64_t a, uint64_t b, uint32_t function) {
  const auto sa = [&]() -> __int128 { return asSigned(a, from); };
  const auto sb = [&]() -> __int128 { return asSigned(b, from); };
  // Doubles have over twice a float's digits, so + - * / and sqrt of floats round as if done directly.
  const auto ra = [&] { return asReal(a, from); };
  const auto rb = [&] { return asReal(b, from); };
  const auto overflows = [&](__int128 exact) { return exact != asSigned(static_cast<uint64_t>(exact), from); };
  switch (op) {
    case Op::Not: return ~a;
    case Op::ZeroExtend:
    case Op::Truncate: return a;
    case Op::SignExtend: return asSigned(a, from);
    case Op::RealSqrt: return realBits(std::sqrt(ra()), width);
    case Op::RealToReal: return realBits(ra(), width);
    case Op::SignedToReal: return integerToReal(asSigned(a, from), width);
    case Op::UnsignedToReal: return integerToReal(a, width);
    case Op::RealToInteger: return realToInteger(ra());
    case Op::And: return a & b;
    case Op::Or: return a | b;
    case Op::Xor: return a ^ b;
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::UnsignedDivide: return b == 0 ? allOnes(width) : a / b;
    case Op::UnsignedRemainder: return b == 0 ? a : a % b;
    case Op::SignedDivide: return b == 0 ? (sa() < 0 ? 1 : allOnes(width)) : static_cast<uint64_t>(sa() / sb());
    case Op::SignedRemainder: return b == 0 ? a : static_cast<uint64_t>(sa() % sb());
    case Op::ShiftLeft: return b < width ? a << b : 0;
    case Op::ShiftRight: return b < width ? a >> b : 0;
    case Op::ShiftRightSigned: return asSigned(a, from) >> std::min<uint64_t>(b, 63);
    case Op::RealAdd: return realBits(ra() + rb(), width);
    case Op::RealSubtract: return realBits(ra() - rb(), width);
    case Op::RealMultiply: return realBits(ra() * rb(), width);
    case Op::RealDivide: return realBits(ra() / rb(), width);
    case Op::Math:
      return realBits(asReal(ir::callMath(function, width == 32 ? ir::Scalar::F32 : ir::Scalar::F64, a, b), width),
                      width);
    case Op::Equal: return a == b;
    case Op::UnsignedLess: return a < b;
    case Op::SignedLess: return sa() < sb();
    case Op::AddOverflows: return overflows(sa() + sb());
    case Op::SubtractOverflows: return overflows(sa() - sb());
    case Op::MultiplyOverflows: return overflows(sa() * sb());
    case Op::RealEqual: return ra() == rb();
    case Op::RealLess: return ra() < rb();
    case Op::RealLessEqual: return ra() <= rb();
    case Op::Constant:
    case Op::Variable:
    case Op::Ite:
    case Op::Select: break;
  }
  throw InternalError("compute() was given an operator that is no function of two words");
}

}  // namespace

uint64_t compute(Op op, unsigned width, unsigned operandWidth, uint64_t a, uint64_t b, uint32_t function) {
  return computeUnmasked(op, width, operandWidth, a, b, function) & allOnes(width);
}

}  // namespace tecs::logic

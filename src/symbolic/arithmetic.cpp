#include "symbolic/arithmetic.h"

#include <cmath>
#include <limits>

#include "ir/math.h"
#include "support/error.h"

namespace tecs::symbolic {

using ir::FaultKind;
using logic::Op;
using logic::Term;

Term Arithmetic::convert(ir::Scalar from, ir::Scalar to, Term a, const ir::Location& at) {
  const unsigned width = ir::bitsOf(to);
  if (!ir::isReal(from)) {
    if (!ir::isReal(to)) return terms_.resize(a, width, ir::isSigned(from));
    return terms_.unary(ir::isSigned(from) ? Op::SignedToReal : Op::UnsignedToReal, a, width);
  }
  if (ir::isReal(to)) return from == to ? a : terms_.unary(Op::RealToReal, a, width);
  const auto real = [&](double value) {
    return terms_.constant(logic::realBits(value, terms_.width(a)), terms_.width(a));
  };
  const double beyond = std::ldexp(1.0, static_cast<int>(width) - (ir::isSigned(to) ? 1 : 0));
  const double least = ir::isSigned(to) ? -beyond : 0;
  // Everything above least - 1 fits; where that rounds to the least value itself, that value does.
  const Term tooLow = real(least - 1);
  const Term highEnough = terms_.binary(tooLow == real(least) ? Op::RealLessEqual : Op::RealLess, tooLow, a);
  const Term fits = terms_.both(highEnough, terms_.binary(Op::RealLess, a, real(beyond)));
  const Damage damage = path_.fault(FaultKind::BadConversion, at, terms_.negation(fits));
  return path_.damaged(terms_.unary(Op::RealToInteger, a, width), damage);
}

Term Arithmetic::math(uint32_t function, Term a, Term b) {
  const unsigned width = terms_.width(a);
  if (ir::mathName(function) == "sqrt") return terms_.unary(Op::RealSqrt, a, width);
  if (ir::mathName(function) == "fabs") return terms_.both(a, terms_.constant(logic::signBit(width) - 1, width));
  const Term result = terms_.binary(Op::Math, a, b, function);
  const std::optional<ir::MathRange> range = ir::rangeOf(function);
  if (!range || terms_.isConstant(result)) return result;

  // This changes no result. It tells the solver what holds at the points that it has not tried.
  const auto real = [&](double value) {
    const bool isLargest = width == 32 && std::fabs(value) == std::numeric_limits<double>::max();
    return terms_.constant(
        logic::realBits(isLargest ? std::copysign(std::numeric_limits<float>::max(), value) : value, width), width);
  };
  const auto liesIn = [&](Term t, double low, double high) {
    const Term isAbove = terms_.binary(Op::RealLessEqual, real(low), t);
    return terms_.both(isAbove, terms_.binary(Op::RealLessEqual, t, real(high)));
  };
  const Term bounded = terms_.ite(liesIn(result, range->least, range->most), result, real(0));
  return terms_.ite(liesIn(a, range->first, range->last), bounded, real(std::nan("")));
}

Term Arithmetic::unary(const ir::Expr& expr, const ir::Location& at, ir::Scalar from, Term a) {
  const unsigned width = terms_.width(a);
  switch (expr.op) {
    case ir::Op::Convert: return convert(from, expr.scalar, a, at);
    case ir::Op::Complement: return terms_.negation(a);
    case ir::Op::Math: return math(static_cast<uint32_t>(expr.value), a, terms_.constant(0, width));
    case ir::Op::Bitcast:
      // Terms know one NaN, and hardware many.
      if (ir::isReal(from)) path_.giveUp(GiveUp::Kind::BitsOfNan, terms_.negation(terms_.binary(Op::RealEqual, a, a)));
      return a;
    case ir::Op::Negate:
      if (ir::isReal(from)) return terms_.binary(Op::Xor, a, terms_.constant(logic::signBit(width), width));
      if (ir::isSigned(from)) path_.fault(FaultKind::SignedOverflow, at, terms_.equalTo(a, logic::signBit(width)));
      return terms_.binary(Op::Subtract, terms_.constant(0, width), a);
    default: throw InternalError("not an operator of one operand");
  }
}

Term Arithmetic::divide(const ir::Expr& expr, const ir::Location& at, Term a, Term b) {
  const bool quotient = expr.op == ir::Op::Divide;
  const Damage damage = path_.fault(FaultKind::DivisionByZero, at, terms_.equalTo(b, 0));
  if (!ir::isSigned(expr.scalar))
    return path_.damaged(terms_.binary(quotient ? Op::UnsignedDivide : Op::UnsignedRemainder, a, b), damage);
  if (const Term byMinusOne = terms_.equalTo(b, ~uint64_t{0}); byMinusOne != logic::kFalse) {
    path_.fault(FaultKind::SignedOverflow, at,
                terms_.both(byMinusOne, terms_.equalTo(a, logic::signBit(terms_.width(a)))));
  }
  return path_.damaged(terms_.binary(quotient ? Op::SignedDivide : Op::SignedRemainder, a, b), damage);
}

Term Arithmetic::shift(const ir::Expr& expr, const ir::Location& at, Term a, ir::Scalar countType, Term count) {
  const unsigned width = terms_.width(a);
  const Term inRange =
      terms_.binary(Op::UnsignedLess, terms_.resize(count, 64, ir::isSigned(countType)), terms_.constant(width, 64));
  const Damage badCount = path_.fault(FaultKind::BadShift, at, terms_.negation(inRange));
  count = terms_.resize(count, width, false);
  if (expr.op == ir::Op::ShiftRight)
    return path_.damaged(terms_.binary(ir::isSigned(expr.scalar) ? Op::ShiftRightSigned : Op::ShiftRight, a, count),
                         badCount);
  Damage badValue;
  if (ir::isSigned(expr.scalar)) {
    const Term largest = terms_.binary(Op::ShiftRight, terms_.constant(logic::signBit(width) - 1, width), count);
    badValue = path_.fault(FaultKind::BadShift, at, terms_.binary(Op::UnsignedLess, largest, a));
  }
  return path_.damaged(path_.damaged(terms_.binary(Op::ShiftLeft, a, count), badCount), badValue);
}

Term Arithmetic::binary(const ir::Expr& expr, const ir::Location& at, ir::Scalar from, Term a, ir::Scalar fromB,
                        Term b) {
  const auto checked = [&](Op real, Op integer, Op overflows) {
    if (ir::isReal(from)) return terms_.binary(real, a, b);
    if (ir::isSigned(from)) path_.fault(FaultKind::SignedOverflow, at, terms_.binary(overflows, a, b));
    return terms_.binary(integer, a, b);
  };
  switch (expr.op) {
    case ir::Op::Add: return checked(Op::RealAdd, Op::Add, Op::AddOverflows);
    case ir::Op::Subtract: return checked(Op::RealSubtract, Op::Subtract, Op::SubtractOverflows);
    case ir::Op::Multiply: return checked(Op::RealMultiply, Op::Multiply, Op::MultiplyOverflows);
    case ir::Op::Divide:
    case ir::Op::Remainder: return ir::isReal(from) ? terms_.binary(Op::RealDivide, a, b) : divide(expr, at, a, b);
    case ir::Op::ShiftLeft:
    case ir::Op::ShiftRight: return shift(expr, at, a, fromB, b);
    case ir::Op::BitAnd: return terms_.both(a, b);
    case ir::Op::BitOr: return terms_.either(a, b);
    case ir::Op::BitXor: return terms_.binary(Op::Xor, a, b);
    case ir::Op::Math: return math(static_cast<uint32_t>(expr.value), a, b);
    default: throw InternalError("not an operator of two operands");
  }
}

Term Arithmetic::compare(ir::Op op, ir::Scalar from, Term a, Term b) {
  switch (op) {
    case ir::Op::NotEqual: return terms_.negation(compare(ir::Op::Equal, from, a, b));
    case ir::Op::Greater: return compare(ir::Op::Less, from, b, a);
    case ir::Op::GreaterEqual: return compare(ir::Op::LessEqual, from, b, a);
    case ir::Op::LessEqual:
      return ir::isReal(from) ? terms_.binary(Op::RealLessEqual, a, b)
                              : terms_.negation(compare(ir::Op::Less, from, b, a));
    case ir::Op::Less:
      if (ir::isReal(from)) return terms_.binary(Op::RealLess, a, b);
      return terms_.binary(ir::isSigned(from) ? Op::SignedLess : Op::UnsignedLess, a, b);
    default: return terms_.binary(ir::isReal(from) ? Op::RealEqual : Op::Equal, a, b);
  }
}

}  // namespace tecs::symbolic

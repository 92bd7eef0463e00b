#include "symbolic/expressions.h"

namespace tecs::symbolic {

using ir::Op;
using logic::Term;

Term Expressions::index(ir::ExprId id) { return terms_.resize(value(id), 64, ir::isSigned(program_.exprs[id].scalar)); }

Choice Expressions::place(ir::ExprId id) {
  const ir::Expr& expr = program_.exprs[id];
  switch (expr.op) {
    case Op::Variable: return {program_.variables[expr.value].address};
    case Op::Member: return Places::member(place(expr.a), expr.value);
    case Op::Element: {
      Choice array = place(expr.a);
      return places_.element(std::move(array), index(expr.b), expr.count, expr.value, locationOf(expr));
    }
    default: return places_.dereference(value(expr.a), locationOf(expr));
  }
}

Term Expressions::lazily(Term condition, ir::ExprId id, bool asTruth) {
  if (condition == logic::kFalse) return terms_.constant(0, asTruth ? 1 : ir::bitsOf(program_.exprs[id].scalar));
  path_.push(condition);
  const Term result = asTruth ? truth(id) : value(id);
  path_.pop();
  return result;
}

Term Expressions::truth(ir::ExprId id) {
  const ir::Expr& expr = program_.exprs[id];
  if (expr.op == Op::Not) return terms_.negation(truth(expr.a));
  if (expr.op == Op::And || expr.op == Op::Or) {
    const Term a = truth(expr.a);
    return expr.op == Op::And ? terms_.both(a, lazily(a, expr.b, true))
                              : terms_.either(a, lazily(terms_.negation(a), expr.b, true));
  }
  if (!ir::isComparison(expr.op)) return path_.simplified(terms_.nonZero(value(id)));
  const Term a = value(expr.a);
  const Term b = value(expr.b);
  const ir::Scalar from = program_.exprs[expr.a].scalar;
  if (from != ir::Scalar::Pointer) return path_.simplified(arithmetic_.compare(expr.op, from, a, b));
  return expr.op == Op::Equal ? places_.samePlace(a, b) : terms_.negation(places_.samePlace(a, b));
}

Term Expressions::value(ir::ExprId id) {
  const ir::Expr& expr = program_.exprs[id];
  const unsigned width = ir::bitsOf(expr.scalar);
  if (ir::isComparison(expr.op)) return terms_.resize(truth(id), width, false);
  switch (expr.op) {
    case Op::Constant: return terms_.constant(expr.value, width);
    case Op::Load: return places_.load(place(expr.a), width);
    case Op::AddressOf: return places_.addressOf(place(expr.a), expr.count);
    case Op::Not:
    case Op::And:
    case Op::Or: return terms_.resize(truth(id), width, false);
    case Op::Advance: {
      const Term pointer = value(expr.a);
      return places_.advance(pointer, index(expr.b), expr.value, locationOf(expr));
    }
    case Op::Select: {
      const Term condition = truth(expr.a);
      const Term then = lazily(condition, expr.b, false);
      return terms_.ite(condition, then, lazily(terms_.negation(condition), expr.c, false));
    }
    default: break;
  }
  const Term a = value(expr.a);
  const ir::Scalar from = program_.exprs[expr.a].scalar;
  if (expr.b == ir::kNone) return arithmetic_.unary(expr, locationOf(expr), from, a);
  return arithmetic_.binary(expr, locationOf(expr), from, a, program_.exprs[expr.b].scalar, value(expr.b));
}

}  // namespace tecs::symbolic

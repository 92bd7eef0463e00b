// Each comparison of numbers at its limit, and just beside it where that gives the other outcome.

#include "coverage/instrumenter.h"
#include "ir/math.h"
#include "ir/spelling.h"

namespace tecs::coverage {
namespace {

using ir::ExprId;
using ir::Op;
using ir::Scalar;

// How near "just beside" is for reals, relative to the limit, and at least.
constexpr double kNearness = 0x1p-20;

bool isNumber(const ir::Program& program, ExprId id) {
  const ir::Expr& expr = program.exprs[ir::withoutConversions(program, id)];
  return expr.scalar != Scalar::Pointer && !ir::isBoolean(program, expr) &&
         (expr.type == ir::kNone || program.types[expr.type].kind != ir::TypeKind::Enum);
}

ExprId justAbove(ir::Builder& build, ExprId high, ExprId low, ExprId limit) {
  const Scalar scalar = build[high].scalar;
  const ExprId above = build.apply(Op::Greater, high, low);
  if (!ir::isReal(scalar)) {
    // Unsigned, so that the difference cannot overflow.
    return build.both(
        above,
        build.equals(build.apply(Op::Subtract, build.convert(high, Scalar::U64), build.convert(low, Scalar::U64)), 1));
  }
  const ExprId nearness = build.constant(scalar, ir::fromReal(scalar, kNearness));
  const ExprId size = build.program().add(
      ir::Expr{.op = Op::Math, .scalar = scalar, .a = limit, .value = *ir::findMathFunction("fabs")});
  const ExprId gap = build.apply(Op::Subtract, high, low);
  return build.both(above, build.either(build.apply(Op::LessEqual, gap, nearness),
                                        build.apply(Op::LessEqual, gap, build.apply(Op::Multiply, size, nearness))));
}

void addIn(Instrumenter& in, ir::FunctionId function, const ir::Stmt& stmt, ExprId id, ExprId guard) {
  if (id == ir::kNone || in.build[id].op == Op::Select) return;
  const ir::Expr expr = in.build[id];
  addIn(in, function, stmt, expr.a, guard);
  if (expr.op == Op::And || expr.op == Op::Or)
    guard = in.build.both(guard, expr.op == Op::And ? expr.a : in.build.apply(Op::Not, expr.a));
  addIn(in, function, stmt, expr.b, guard);
  if (!ir::isComparison(expr.op) || expr.location.file == ir::kNone || !isNumber(in.program, expr.a) ||
      !isNumber(in.program, expr.b))
    return;
  const auto add = [&](const char* where, Site::When when, ExprId condition) {
    const std::string text = ir::spell(in.program, expr.a) + " is " + where + " " + ir::spell(in.program, expr.b) +
                             " in " + ir::spell(in.program, id);
    const ir::ProbeId probe =
        in.add({.kind = Criterion::Boundary, .function = function, .location = stmt.location, .text = text});
    in.before(stmt).push_back(ir::makeProbe(probe, in.build.both(guard, condition)));
    in.result.sites.push_back({probe, when, id});
  };
  add("exactly", Site::When::Exactly, in.build.apply(Op::Equal, expr.a, expr.b));
  if (expr.op != Op::Greater && expr.op != Op::LessEqual)
    add("just below", Site::When::JustBelow, justAbove(in.build, expr.b, expr.a, expr.b));
  if (expr.op != Op::Less && expr.op != Op::GreaterEqual)
    add("just above", Site::When::JustAbove, justAbove(in.build, expr.a, expr.b, expr.b));
}

}  // namespace

void addBoundaries(Instrumenter& in, ir::FunctionId function) {
  ir::forEachStmt(in.program.functions[function].body, [&](const ir::Stmt& stmt) {
    if (stmt.kind == ir::StmtKind::Assert || stmt.kind == ir::StmtKind::Assume ||
        (stmt.kind == ir::StmtKind::If && stmt.origin == ir::Origin::MadeUp))
      return;
    addIn(in, function, stmt, stmt.value, ir::kNone);
    for (const ExprId argument : stmt.arguments) addIn(in, function, stmt, argument, ir::kNone);
  });
}

}  // namespace tecs::coverage

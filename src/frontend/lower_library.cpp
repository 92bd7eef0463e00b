#include "frontend/lowering.h"
#include "ir/math.h"

namespace tecs::frontend {

using namespace clang;
using ir::ExprId;
using ir::Op;
using ir::Scalar;

bool Lowering::isBuiltInCall(const CallExpr& expr) const {
  const FunctionDecl* callee = expr.getDirectCallee();
  if (callee == nullptr || !isBuiltIn(nameOf(*callee))) return false;
  const FunctionDecl* definition = units_.definitionOf(*callee, &harness_);
  return definition == nullptr ||
         definition->getASTContext().getSourceManager().isInSystemHeader(definition->getLocation());
}

ExprId Lowering::builtIn(const CallExpr& expr, std::string name) {
  const SourceLocation at = expr.getExprLoc();
  if (name.starts_with("__builtin_")) name.erase(0, std::string_view("__builtin_").size());
  if (name == "memcpy" || name == "memmove" || name == "memset") {
    name == "memset" ? fill(expr) : copyBytes(expr);
    return ir::kNone;
  }
  // A list of arguments can only be handed on to a stub, since va_arg is refused.
  if (name == "va_start" || name == "va_end" || name == "va_copy") return ir::kNone;
  if (name == "memcmp") return compareBytes(expr);
  if (name == "abort" || name == "exit" || name == "trap" || name == "unreachable") {
    emit({.kind = ir::StmtKind::GiveUp});
    return ir::kNone;
  }
  if (expr.getNumArgs() == 0 || name.starts_with("nan")) return folded(&expr);
  const std::vector<ExprId> operands =
      unsequenced(at, {[&] { return value(expr.getArg(0)); },
                       [&] { return expr.getNumArgs() > 1 ? value(expr.getArg(1)) : ir::kNone; }});
  const ExprId a = operands[0];
  const Scalar scalar = build_[a].scalar;
  if (name == "expect") {
    const ir::Word marker = build_[folded(expr.getArg(1))].value;
    if (marker == kAssertMarker) emit({.kind = ir::StmtKind::Assert, .value = a, .location = locate(at)});
    if (marker == kAssumeMarker) emit({.kind = ir::StmtKind::Assume, .value = a, .location = locate(at)});
    if (marker == kLongRunMarker) emit(ir::makeIf(a, {{.kind = ir::StmtKind::GiveUp, .id = ir::kOnlyForRuns}}));
    return a;
  }
  const auto math = [&](uint32_t function, ExprId second) {
    return program_.add(
        ir::Expr{.op = Op::Math, .scalar = scalar, .a = a, .b = second, .value = function, .location = locate(at)});
  };
  const auto beyond = [&](Op comparison) {
    return build_.apply(comparison, math(*ir::findMathFunction("fabs"), ir::kNone),
                        build_.constant(scalar, ir::fromReal(scalar, std::numeric_limits<double>::infinity())),
                        locate(at));
  };
  if (name.ends_with("abs") && !ir::isReal(scalar))
    return build_.select(build_.apply(Op::Less, a, build_.constant(scalar, 0)),
                         build_.apply(Op::Negate, a, ir::kNone, locate(at)), a);
  static const std::map<std::string, Op> kComparisons{{"isless", Op::Less},
                                                      {"islessequal", Op::LessEqual},
                                                      {"isgreater", Op::Greater},
                                                      {"isgreaterequal", Op::GreaterEqual}};
  const ExprId b = operands[1];
  const auto compared = [&](Op comparison, ExprId left, ExprId right) {
    return build_.apply(comparison, left, right, locate(at));
  };
  if (kComparisons.contains(name)) return compared(kComparisons.at(name), a, b);
  if (name == "islessgreater") return build_.apply(Op::Or, compared(Op::Less, a, b), compared(Op::Greater, a, b));
  if (name == "isunordered") return build_.apply(Op::Or, compared(Op::NotEqual, a, a), compared(Op::NotEqual, b, b));
  if (name == "isnan") return build_.apply(Op::NotEqual, a, a, locate(at));
  if (name == "isfinite") return beyond(Op::Less);
  if (name == "isinf" || name == "isinf_sign") {
    const ExprId sign = build_.select(build_.apply(Op::Less, a, build_.constant(scalar, 0)),
                                      build_.constant(Scalar::I32, name == "isinf" ? 1 : -1), build_.truth(true));
    return build_.select(beyond(Op::Equal), sign, build_.truth(false));
  }
  const std::optional<uint32_t> function =
      ir::findMathFunction(scalar == Scalar::F32 && name.ends_with('f') ? name.substr(0, name.size() - 1) : name);
  if (!function || !ir::isReal(scalar) || expr.getNumArgs() != ir::mathArity(*function))
    refuse(at, "the compiler's built-in '" + name + "' is not supported; write it in plain C");
  return math(*function, b);
}

}  // namespace tecs::frontend

#include <algorithm>

#include "frontend/lowering.h"
#include "support/error.h"

namespace tecs::frontend {

using namespace clang;
using ir::ExprId;
using ir::Op;
using ir::Scalar;
using ir::StmtKind;

/// It points at no object, so following it as data is a fault.
ExprId Lowering::opaquePointer(const std::string& name) {
  const uint32_t number = pointerNumbers_.try_emplace(name, pointerNumbers_.size() + 1).first->second;
  return build_.constant(Scalar::Pointer, ir::Pointer{number, 0, 0}.pack());
}

ExprId Lowering::functionPointer(const FunctionDecl& decl) {
  const FunctionDecl* definition = units_.definitionOf(decl, &harness_);
  if (definition == nullptr && decl.getMostRecentDecl()->isWeak()) {
    const Position at = positionOf(decl.getASTContext(), decl.getLocation());
    throw InputError(at.file, at.line,
                     "the weak '" + nameOf(decl) +
                         "' has no body here, so its address may or may not be null; give "
                         "its file with --source");
  }
  // The linker needs it even if nothing calls it.
  if (definition != nullptr) used_.insert(&decl);
  return opaquePointer(units_.identityOf(definition != nullptr ? *definition : decl));
}

void Lowering::callTarget(const FunctionDecl& target, const CallExpr& expr, std::vector<ExprId> arguments,
                          const std::optional<Place>& result) {
  const SourceLocation at = expr.getExprLoc();
  const ir::FunctionId id = functionOf(target, at);
  const bool byPointer = result && !result->type->isScalarType();
  const ir::Function& function = program_.functions[id];
  const size_t expected = function.parameters.size() - (byPointer && !function.parameters.empty() ? 1 : 0);
  bool fits = arguments.size() == expected || (arguments.size() > expected && target.isVariadic());
  arguments.resize(std::min(arguments.size(), expected));
  if (byPointer) arguments.push_back(addressOf(*result, 1, at));
  const auto scalarOfVariable = [&](ir::VariableId variable) {
    return program_.types[program_.variables[variable].type].scalar;
  };
  for (size_t i = 0; fits && i < arguments.size(); ++i)
    fits = i < function.parameters.size() && build_[arguments[i]].scalar == scalarOfVariable(function.parameters[i]);
  const bool wantsResult = result && !byPointer && function.result != ir::kNone;
  if (!fits || (wantsResult && program_.types[build_[result->id].type].scalar != scalarOfVariable(function.result))) {
    refuse(at, "this call does not match the definition of '" + function.name + "'; include a prototype that does");
  }
  emit({.kind = StmtKind::Call,
        .place = wantsResult ? result->id : ir::kNone,
        .id = id,
        .arguments = std::move(arguments),
        .location = locate(at)});
}

std::optional<Lowering::Place> Lowering::call(const CallExpr& expr) {
  static const std::set<std::string> kHeap{"malloc", "calloc", "realloc", "free", "alloca", "aligned_alloc"};
  const SourceLocation at = expr.getExprLoc();
  const FunctionDecl* direct = expr.getDirectCallee();
  if (direct != nullptr && kHeap.contains(nameOf(*direct)))
    refuse(at, "the heap (" + nameOf(*direct) + ") is not supported; use static storage");
  std::vector<std::function<ExprId()>> operands;
  for (const Expr* argument : expr.arguments()) {
    operands.emplace_back([=, this] {
      return argument->getType()->isScalarType() ? value(argument) : addressOf(aggregate(argument), 1, at);
    });
  }
  if (direct == nullptr) operands.emplace_back([&] { return value(expr.getCallee()); });
  std::vector<ExprId> arguments = unsequenced(at, operands);
  std::optional<Place> result;
  if (!expr.getType()->isVoidType()) result = temporary(expr.getType(), at);
  if (direct != nullptr) {
    callTarget(*direct, expr, arguments, result);
    return result;
  }
  ir::Stmt dispatch{.kind = StmtKind::Switch,
                    .value = program_.add(ir::Expr{.op = Op::Bitcast, .scalar = Scalar::U64, .a = arguments.back()})};
  arguments.pop_back();
  const std::string signature = expr.getCallee()->getType()->getPointeeType().getCanonicalType().getAsString();
  std::set<ir::Word> listed;
  for (const FunctionDecl* target : units_.pointedTo()) {
    if (target->getType().getCanonicalType().getAsString() != signature) continue;
    if (calls_.callees && !calls_.callees->mayBe(*expr.getCallee(), *target)) continue;
    const ir::Word number = build_[functionPointer(*target)].value;
    if (listed.insert(number).second)
      dispatch.arms.push_back({{number}, collect([&] { callTarget(*target, expr, arguments, result); })});
  }
  const ExprId null = build_.constant(Scalar::Pointer, 0);
  dispatch.arms.push_back({{0}, collect([&] { saved(read(pointee(null, context_->IntTy, at), at)); })});
  dispatch.arms.push_back({{}, {{.kind = StmtKind::GiveUp}}});
  emit(std::move(dispatch));
  return result;
}

}  // namespace tecs::frontend

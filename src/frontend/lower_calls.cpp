#include <algorithm>

#include "frontend/lowering.h"
#include "support/error.h"

namespace tecs::frontend {

using namespace clang;
using ir::ExprId;
using ir::Op;
using ir::Scalar;
using ir::StmtKind;

namespace {

bool truncatesAReal(const ir::Program& program, const ir::Expr& expr) {
  return expr.op == Op::Convert && ir::isReal(program.exprs[expr.a].scalar) && !ir::isReal(expr.scalar);
}

bool mayFault(const ir::Program& program, ExprId id) {
  if (id == ir::kNone) return false;
  const ir::Expr& expr = program.exprs[id];
  const bool isArithmetic = expr.op >= Op::Negate && expr.op <= Op::ShiftRight && !ir::isReal(expr.scalar);
  const bool hasBounds = expr.op == Op::Element || expr.op == Op::Deref || expr.op == Op::Advance;
  return isArithmetic || hasBounds || truncatesAReal(program, expr) || mayFault(program, expr.a) ||
         mayFault(program, expr.b) || mayFault(program, expr.c);
}

/// Where a function applies `op` to one of its pointer parameters, if it does.
std::optional<ir::Expr> useOf(const ir::Program& program, const ir::Function& function, size_t parameter, Op op) {
  std::optional<ir::Expr> use;
  ir::forEachStmt(function.body, [&](const ir::Stmt& stmt) {
    for (const ExprId id : {stmt.place, stmt.value}) {
      if (id == ir::kNone || program.exprs[id].op != op) continue;
      const ir::Expr& pointer = program.exprs[program.exprs[id].a];
      if (pointer.op == Op::Load && variableAround(program, pointer.a) == function.parameters[parameter])
        use = program.exprs[id];
    }
  });
  return use;
}

}  // namespace

void Lowering::evaluateForErrors(ExprId value) {
  while (build_[value].op == Op::Convert && !truncatesAReal(program_, build_[value])) value = build_[value].a;
  if (!mayFault(program_, value)) return;
  // A field that is only printed is not read, so that it does not become an input.
  if (build_[value].op == Op::Load)
    value = program_.add(ir::Expr{.op = Op::AddressOf, .scalar = Scalar::Pointer, .a = build_[value].a, .count = 1});
  // What lies inside a Select has no objectives.
  const ExprId always = build_.truth(true);
  saved(build_.select(always, value, build_.constant(build_[value].scalar, 0)));
}

ExprId Lowering::checkedForHarness(ExprId pointer, const ir::Function& callee, size_t parameter, SourceLocation at) {
  const ir::Expr given = build_[pointer];
  std::optional<ir::Expr> follows = useOf(program_, callee, parameter, Op::Deref);
  if (!follows || given.op == Op::Constant) return pointer;
  ExprId checked = ir::kNone;
  const std::optional<ir::Expr> moves = useOf(program_, callee, parameter, Op::Advance);
  if (moves && build_[moves->b].op == Op::Constant) {
    // It fills an array, so the pointer must be able to go to the end of that and back.
    const ir::Word count = build_[moves->b].value;
    if (given.op == Op::AddressOf && given.count >= count) return pointer;
    ir::Expr step = *moves;
    step.location = locate(at);
    step.a = pointer;
    step.a = program_.add(step);
    step.b = build_.constant(Scalar::I64, -count);
    checked = program_.add(step);
  } else {
    if (given.op == Op::AddressOf) return pointer;
    follows->a = pointer;
    follows->location = locate(at);
    const ExprId target = program_.add(*follows);
    checked = program_.add(ir::Expr{.op = Op::AddressOf, .scalar = Scalar::Pointer, .a = target, .count = 1});
  }
  if (given.op == Op::AddressOf || given.op == Op::Advance) return checked;
  // A stub leaves null alone. A comparison with null would be taken for the user's.
  const ExprId bits = program_.add(ir::Expr{.op = Op::Bitcast, .scalar = Scalar::U64, .a = pointer});
  return build_.select(bits, checked, build_.constant(Scalar::Pointer, 0));
}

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
  for (size_t i = expected; i < arguments.size(); ++i) evaluateForErrors(arguments[i]);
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
  if (function.location.file == ir::kNone && locate(at).file != ir::kNone) {
    for (size_t i = 0; i < arguments.size(); ++i) arguments[i] = checkedForHarness(arguments[i], function, i, at);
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

#include <algorithm>

#include "frontend/lowering.h"
#include "ir/math.h"

namespace tecs::frontend {

using namespace clang;
using ir::ExprId;
using ir::Op;
using ir::Scalar;
using ir::StmtKind;

namespace {

bool overlap(const std::set<std::string>& a, const std::set<std::string>& b) {
  return std::ranges::any_of(a, [&](const std::string& name) { return b.contains(name); });
}

}  // namespace

void Lowering::collectGlobals(const std::string& function, std::set<std::string>& seen, std::set<std::string>& used,
                              std::set<std::string>& written) {
  const FunctionInfo* info = seen.insert(function).second ? inventory_.function(function) : nullptr;
  if (info == nullptr) return;
  used.insert(info->globalsUsed.begin(), info->globalsUsed.end());
  written.insert(info->globalsWritten.begin(), info->globalsWritten.end());
  for (const auto& [callee, count] : info->calls) collectGlobals(callee, seen, used, written);
}

void Lowering::checkOrder(llvm::ArrayRef<const Expr*> operands, SourceLocation at) {
  if (operands.size() < 2 ||
      std::ranges::none_of(operands, [&](const Expr* e) { return e->HasSideEffects(*context_); }))
    return;
  std::set<std::string> usedBefore;
  std::set<std::string> writtenBefore;
  for (const Expr* operand : operands) {
    std::set<std::string> seen;
    std::set<std::string> used;
    std::set<std::string> written;
    forEachNode(operand, [&](const Stmt& node) {
      if (const auto* use = dyn_cast<DeclRefExpr>(&node);
          use != nullptr && isa<VarDecl>(use->getDecl()) && !use->getType()->isPointerType())
        used.insert(nameOf(*use->getDecl()));
      const auto* invocation = dyn_cast<CallExpr>(&node);
      if (invocation == nullptr || invocation->getDirectCallee() == nullptr)
        return !isa<UnaryOperator>(node) || cast<UnaryOperator>(node).getOpcode() != UO_AddrOf;
      const std::string name = nameOf(*invocation->getDirectCallee());
      collectGlobals(name, seen, used, written);
      const FunctionInfo* callee = inventory_.function(name);
      for (unsigned i = 0;
           callee != nullptr && i < std::min<size_t>(invocation->getNumArgs(), callee->parameters.size()); ++i) {
        const VarDecl* target = callee->parameters[i].isWritten ? baseVariableOf(invocation->getArg(i)) : nullptr;
        if (target != nullptr) written.insert(nameOf(*target));
      }
      return true;
    });
    used.insert(written.begin(), written.end());
    if (overlap(written, usedBefore) || overlap(used, writtenBefore))
      refuse(at,
             "the result depends on the order in which the compiler evaluates these operands; put the call in a "
             "statement of its own");
    usedBefore.merge(used);
    writtenBefore.merge(written);
  }
}

/// It points at no object, so following it as data is a fault.
ExprId Lowering::functionPointer(const FunctionDecl& decl) {
  const std::string name =
      nameOf(decl) + (decl.isExternallyVisible()
                          ? ""
                          : "@" + positionOf(decl.getASTContext(), decl.getCanonicalDecl()->getLocation()).file);
  const uint32_t number = functionNumbers_.try_emplace(name, functionNumbers_.size() + 1).first->second;
  return build_.constant(Scalar::Pointer, ir::Pointer{number, 0, 0}.pack());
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
  checkOrder({expr.getArgs(), expr.getNumArgs()}, at);
  std::vector<ExprId> arguments;
  for (const Expr* argument : expr.arguments())
    arguments.push_back(argument->getType()->isScalarType() ? value(argument) : addressOf(aggregate(argument), 1, at));
  std::optional<Place> result;
  if (!expr.getType()->isVoidType()) result = temporary(expr.getType(), at);
  if (direct != nullptr) {
    callTarget(*direct, expr, arguments, result);
    return result;
  }
  ir::Stmt dispatch{
      .kind = StmtKind::Switch,
      .value = program_.add(ir::Expr{.op = Op::Bitcast, .scalar = Scalar::U64, .a = value(expr.getCallee())})};
  const std::string signature = expr.getCallee()->getType()->getPointeeType().getCanonicalType().getAsString();
  std::set<ir::Word> listed;
  for (const FunctionDecl* target : units_.pointedTo()) {
    if (target->getType().getCanonicalType().getAsString() != signature) continue;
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

bool Lowering::isBuiltInCall(const CallExpr& expr) const {
  const FunctionDecl* callee = expr.getDirectCallee();
  if (callee == nullptr || !isBuiltIn(nameOf(*callee))) return false;
  const FunctionDecl* definition = units_.definitionOf(*callee, &harness_);
  return definition == nullptr ||
         definition->getASTContext().getSourceManager().isInSystemHeader(definition->getLocation());
}

std::pair<Lowering::Place, uint32_t> Lowering::byteRange(const Expr* pointer, const Expr* size) {
  const SourceLocation at = pointer->getExprLoc();
  for (pointer = pointer->IgnoreParens(); isa<CastExpr>(pointer) &&
                                          cast<CastExpr>(pointer)->getSubExpr()->getType()->isPointerType() &&
                                          cast<CastExpr>(pointer)->getCastKind() != CK_LValueToRValue;) {
    pointer = cast<CastExpr>(pointer)->getSubExpr()->IgnoreParens();
  }
  Expr::EvalResult bytes;
  const QualType type = pointer->getType()->isPointerType() ? pointer->getType()->getPointeeType() : context_->VoidTy;
  const std::string wayOut = "; use an assignment or a loop";
  if (type->isVoidType() || !size->EvaluateAsInt(bytes, *context_))
    refuse(at, "memcpy and memset need typed pointers and a constant size" + wayOut);
  const uint64_t wanted = bytes.Val.getInt().getZExtValue();
  const auto* address = dyn_cast<UnaryOperator>(pointer);
  const bool isWhole = wanted <= bytesOf(type) && address != nullptr && address->getOpcode() == UO_AddrOf;
  const ExprId start = isWhole ? ir::kNone : value(pointer);
  Place first = isWhole ? place(address->getSubExpr()) : pointee(start, type, at);
  if (wanted > bytesOf(type)) saved(advance(start, build_.constant(Scalar::I64, wanted / bytesOf(type)), type, at));
  while (wanted % bytesOf(first.type) != 0 && wanted < bytesOf(first.type) && first.type->isArrayType() && !first.bit)
    first = element(first, build_.truth(false), at);
  if (wanted == 0 || wanted % bytesOf(first.type) != 0)
    refuse(at, "memcpy and memset must cover whole objects" + wayOut);
  return {first, static_cast<uint32_t>(wanted / bytesOf(first.type))};
}

void Lowering::copyBytes(const CallExpr& expr) {
  const SourceLocation at = expr.getExprLoc();
  auto [to, count] = byteRange(expr.getArg(0), expr.getArg(2));
  const Place from = byteRange(expr.getArg(1), expr.getArg(2)).first;
  const auto innermost = [&](QualType type) { return typeOf(context_->getBaseElementType(type), at); };
  if (count == 1 && to.type->isArithmeticType() && from.type->isArithmeticType() &&
      bytesOf(to.type) == bytesOf(from.type) && !sameLayout(innermost(to.type), innermost(from.type))) {
    const ExprId bits = read(from, at);
    write(to,
          program_.add(ir::Expr{.op = Op::Bitcast, .scalar = program_.types[typeOf(to.type, at)].scalar, .a = bits}),
          at);
  } else if (!sameLayout(innermost(to.type), innermost(from.type)) ||
             ((to.bit || from.bit) && (count != 1 || bytesOf(to.type) != bytesOf(from.type)))) {
    refuse(at, "memcpy between different types is not supported; assign the parts one by one");
  } else if (to.bit || from.bit) {
    copy(to, from, at);
  } else {
    // Through a temporary if the two may overlap.
    const uint32_t cells = count * cellsOf(to.type, at);
    ExprId source = from.id;
    if (nameOf(*expr.getDirectCallee()).ends_with("memmove")) {
      source = temporary(context_->getConstantArrayType(to.type, llvm::APInt(32, count), nullptr,
                                                        ArraySizeModifier::Normal, 0),
                         at)
                   .id;
      emit({.kind = StmtKind::Copy, .place = source, .value = from.id, .cells = cells});
    }
    emit({.kind = StmtKind::Copy, .place = to.id, .value = source, .cells = cells, .location = locate(at)});
  }
}

void Lowering::fill(const CallExpr& expr) {
  const SourceLocation at = expr.getExprLoc();
  const auto [to, count] = byteRange(expr.getArg(0), expr.getArg(2));
  const ExprId byte = saved(build_.convert(value(expr.getArg(1)), Scalar::U8));
  const ir::TypeId type = typeOf(to.type, at);
  if (to.bit) refuse(at, "memset of a member of a union is not supported; clear the whole union");
  if (build_[byte].op == Op::Constant && build_[byte].value == 0)
    return emit({.kind = StmtKind::Zero, .place = to.id, .cells = count * program_.types[type].cells});
  const ExprId pattern = saved(build_.apply(Op::Multiply, build_.convert(byte, Scalar::U64),
                                            build_.constant(Scalar::U64, 0x0101'0101'0101'0101)));
  std::vector<ir::TypeId> scalars;
  ir::forEachScalar(program_.types, type, [&](uint32_t, ir::TypeId scalar) { scalars.push_back(scalar); });
  for (uint32_t cell = 0; cell < count * scalars.size(); ++cell) {
    const ir::Type part = program_.types[scalars[cell % scalars.size()]];
    if (part.kind == ir::TypeKind::Real || part.kind == ir::TypeKind::Pointer || part.bitField != 0)
      refuse(at, "memset to other than zero is supported only for integers; use a loop");
    emit(build_.assign(build_.member(to.id, cell, scalars[cell % scalars.size()]), pattern));
  }
}

ExprId Lowering::builtIn(const CallExpr& expr, std::string name) {
  const SourceLocation at = expr.getExprLoc();
  if (name.starts_with("__builtin_")) name.erase(0, std::string_view("__builtin_").size());
  if (name == "memcpy" || name == "memmove" || name == "memset") {
    name == "memset" ? fill(expr) : copyBytes(expr);
    return ir::kNone;
  }
  if (expr.getNumArgs() == 0 || name.starts_with("nan")) return folded(&expr);
  const ExprId a = value(expr.getArg(0));
  const Scalar scalar = build_[a].scalar;
  if (name == "expect") {
    const ir::Word marker = build_[folded(expr.getArg(1))].value;
    if (marker == kAssertMarker) emit({.kind = StmtKind::Assert, .value = a, .location = locate(at)});
    if (marker == kAssumeMarker) emit({.kind = StmtKind::Assume, .value = a, .location = locate(at)});
    if (marker == kGiveUpMarker) emit(ir::makeIf(a, {{.kind = StmtKind::GiveUp}}));
    return a;
  }
  const auto math = [&](uint32_t function, ExprId b) {
    return program_.add(
        ir::Expr{.op = Op::Math, .scalar = scalar, .a = a, .b = b, .value = function, .location = locate(at)});
  };
  const auto beyond = [&](Op comparison) {
    return build_.apply(comparison, math(*ir::findMathFunction("fabs"), ir::kNone),
                        build_.constant(scalar, ir::fromReal(scalar, std::numeric_limits<double>::infinity())),
                        locate(at));
  };
  if (name.ends_with("abs") && !ir::isReal(scalar))
    return build_.select(build_.apply(Op::Less, a, build_.constant(scalar, 0)),
                         build_.apply(Op::Negate, a, ir::kNone, locate(at)), a);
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
  return math(*function, expr.getNumArgs() == 2 ? value(expr.getArg(1)) : ir::kNone);
}

}  // namespace tecs::frontend

#include <clang/Lex/Lexer.h>

#include "frontend/lowering.h"

namespace tecs::frontend {

using namespace clang;
using ir::ExprId;
using ir::Op;
using ir::Scalar;

namespace {

Op operatorOf(BinaryOperatorKind kind) {
  static const std::map<BinaryOperatorKind, Op> kOperators{
      {BO_Mul, Op::Multiply}, {BO_Div, Op::Divide},    {BO_Rem, Op::Remainder},   {BO_Add, Op::Add},
      {BO_Sub, Op::Subtract}, {BO_Shl, Op::ShiftLeft}, {BO_Shr, Op::ShiftRight},  {BO_LT, Op::Less},
      {BO_GT, Op::Greater},   {BO_LE, Op::LessEqual},  {BO_GE, Op::GreaterEqual}, {BO_EQ, Op::Equal},
      {BO_NE, Op::NotEqual},  {BO_And, Op::BitAnd},    {BO_Xor, Op::BitXor},      {BO_Or, Op::BitOr}};
  return kOperators.at(kind);
}

Scalar unsignedOf(Scalar scalar) { return static_cast<Scalar>(static_cast<int>(scalar) | 1); }

ExprId nonZero(ir::Builder& build, ExprId value, ir::Location location) {
  return build.apply(Op::NotEqual, value, build.constant(build[value].scalar, 0), location);
}

/// The name of a pointer that the library keeps, such as `stderr`, which code can only hand on. Otherwise empty.
std::string libraryHandleIn(const Expr& expr) {
  const auto* use = dyn_cast<DeclRefExpr>(expr.IgnoreParens());
  const auto* variable = use != nullptr ? dyn_cast<VarDecl>(use->getDecl()) : nullptr;
  const bool isHandle = variable != nullptr && variable->hasExternalStorage() && variable->getType()->isPointerType() &&
                        variable->getType()->getPointeeType()->isRecordType() &&
                        variable->getASTContext().getSourceManager().isInSystemHeader(variable->getLocation());
  return isHandle ? nameOf(*variable) : "";
}

/// The integer whose first byte an lvalue is, as in `*(unsigned char *) &one`, by which code learns the byte order.
const Expr* integerUnder(const Expr& byte) {
  const auto* read = dyn_cast<UnaryOperator>(byte.IgnoreParens());
  if (read == nullptr || read->getOpcode() != UO_Deref || !byte.getType()->isCharType()) return nullptr;
  const auto* address = dyn_cast<UnaryOperator>(read->getSubExpr()->IgnoreParenCasts());
  if (address == nullptr || address->getOpcode() != UO_AddrOf || byte.getType().isVolatileQualified()) return nullptr;
  const Expr* whole = address->getSubExpr();
  return whole->getType()->isIntegerType() && !whole->getType()->isCharType() ? whole : nullptr;
}

/// Whether it is a 0 or 1 that a macro such as `true` stands for.
bool isTruthMacro(const Expr& expr, ir::Word value, const ASTContext& context) {
  if (value > 1 || !isa<IntegerLiteral>(expr) || !expr.getExprLoc().isMacroID()) return false;
  const StringRef macro =
      Lexer::getImmediateMacroName(expr.getExprLoc(), context.getSourceManager(), context.getLangOpts());
  return macro.ltrim('_').equals_insensitive(value == 1 ? "true" : "false");
}

}  // namespace

std::vector<ExprId> Lowering::unsequenced(SourceLocation at, const std::vector<std::function<ExprId()>>& operands) {
  std::vector<ExprId> results;
  Unsequenced group{frame_.id};
  bool hasEffects = false;
  for (const std::function<ExprId()>& operand : operands) {
    const size_t before = frame_.out != nullptr ? frame_.out->size() : 0;
    results.push_back(operand());
    if (frame_.out == nullptr || operands.size() < 2) continue;
    group.operands.push_back(
        {{frame_.out->begin() + static_cast<ptrdiff_t>(before), frame_.out->end()}, results.back()});
    ir::forEachStmt(group.operands.back().effects, [&](const ir::Stmt& stmt) {
      const ir::VariableId target = stmt.place == ir::kNone ? ir::kNone : variableAround(program_, stmt.place);
      const bool writes = stmt.place != ir::kNone && (target == ir::kNone || !program_.variables[target].madeUp);
      hasEffects = hasEffects || writes || stmt.kind == ir::StmtKind::Call;
    });
  }
  if (hasEffects) {
    group.location = locate(at);
    unsequenced_.push_back(std::move(group));
  }
  return results;
}

Lowering::Nested::Nested(Lowering& lowering, SourceLocation at) : lowering_(lowering) {
  if (++lowering.nesting_ > kDeepestNesting)
    lowering.refuse(at, "code nests deeper than the limit of " + std::to_string(kDeepestNesting) + "; split it");
}

ExprId Lowering::saved(ExprId value) {
  const ir::Expr expr = build_[value];
  if (expr.op == Op::Constant) return value;
  const ExprId place = build_.temporary(
      ir::isBoolean(program_, expr) ? build_.typeFor(expr.scalar, ir::TypeKind::Bool) : build_.typeFor(expr.scalar),
      frame_.id);
  emit(build_.assign(place, value));
  const ExprId copy = build_.load(place);
  result_.spans.noteCopy(copy, value);
  return copy;
}

ExprId Lowering::asTruth(ExprId value) {
  const Scalar scalar = build_[value].scalar;
  return ir::isReal(scalar) || scalar == Scalar::Pointer ? nonZero(build_, value, build_[value].location) : value;
}

ExprId Lowering::converted(ExprId value, QualType to, SourceLocation at) {
  const ir::TypeId type = typeOf(to, at);
  const ir::Expr from = build_[value];
  if (to->isBooleanType() && !ir::isBoolean(program_, from)) {
    const bool isConstant = from.op == Op::Constant && !ir::isReal(from.scalar);
    value = isConstant ? build_.truth(from.value != 0) : nonZero(build_, value, locate(at));
  }
  const ExprId result = build_.convert(value, program_.types[type].scalar, locate(at));
  const ir::TypeKind kind = program_.types[type].kind;
  if (build_[result].op != Op::Constant || (kind != ir::TypeKind::Bool && kind != ir::TypeKind::Enum)) return result;
  return build_.constant(program_.types[type].scalar, build_[result].value, type);
}

ExprId Lowering::folded(const Expr* expr) {
  Expr::EvalResult result;
  const Scalar scalar = scalarOf(expr);
  if (!expr->EvaluateAsRValue(result, *context_) || !(result.Val.isInt() || result.Val.isFloat())) {
    refuse(expr->getExprLoc(), std::string("this kind of expression (") + expr->getStmtClassName() +
                                   ") is not supported; rewrite it in plain C99");
  }
  if (result.Val.isFloat()) return build_.constant(scalar, result.Val.getFloat().bitcastToAPInt().getZExtValue());
  const auto* use = dyn_cast<DeclRefExpr>(expr);
  const auto* owner = use != nullptr ? dyn_cast<EnumDecl>(use->getDecl()->getDeclContext()) : nullptr;
  const ir::Word word = result.Val.getInt().getZExtValue();
  if (owner != nullptr) return build_.constant(scalar, word, typeOf(context_->getEnumType(owner), expr->getExprLoc()));
  return build_.constant(scalar, word,
                         isTruthMacro(*expr, word, *context_) ? build_.typeFor(scalar, ir::TypeKind::Bool) : ir::kNone);
}

ExprId Lowering::castValue(const CastExpr& cast) {
  const Expr* operand = cast.getSubExpr();
  const SourceLocation at = cast.getExprLoc();
  if (cast.getCastKind() == CK_NoOp || cast.getCastKind() == CK_BitCast) noteVolatile(cast);
  switch (cast.getCastKind()) {
    case CK_LValueToRValue:
      if (const std::string name = libraryHandleIn(*operand); !name.empty()) return opaquePointer(name);
      if (const Expr* whole = integerUnder(*operand)) {
        const ExprId word = build_.convert(read(place(whole), at), Scalar::U64);
        return build_.convert(shifted(word, -slicesOf(0, 8 * bytesOf(whole->getType()))[0].shift),
                              program_.types[typeOf(cast.getType(), at)].scalar);
      }
      return read(place(operand), at);
    case CK_NullToPointer: return build_.constant(Scalar::Pointer, 0);
    case CK_BitCast: return castPointer(cast);
    case CK_FunctionToPointerDecay: return value(operand);
    case CK_ArrayToPointerDecay: {
      const Place array = aggregate(operand);
      return addressOf(array, program_.types[build_[array.id].type].count, at);
    }
    case CK_IntegralToBoolean: {
      // An integer that is Boolean only by the name of its type may hold more than 1.
      const ExprId number = value(operand);
      const bool isExact = operand->isKnownToHaveBooleanValue() || build_[number].op == Op::Constant;
      if (isExact) return converted(number, cast.getType(), at);
      // Without a place in the source, the comparison is no decision of its own.
      const ir::Location location = ir::isBoolean(program_, build_[number]) ? ir::Location() : locate(at);
      return converted(nonZero(build_, number, location), cast.getType(), at);
    }
    case CK_NoOp:
    case CK_IntegralCast:
    case CK_IntegralToFloating:
    case CK_FloatingCast:
    case CK_FloatingToIntegral:
    case CK_FloatingToBoolean:
    case CK_PointerToBoolean: return converted(value(operand), cast.getType(), at);
    case CK_IntegralToPointer:
      refuse(at,
             "memory at a fixed address is not supported; move the access into a function, and leave that open with "
             "--stub");
    default:
      refuse(at, "a cast from '" + operand->getType().getAsString() + "' to '" + cast.getType().getAsString() +
                     "' is not supported; use the value through its own type");
  }
}

ExprId Lowering::arithmetic(BinaryOperatorKind op, ExprId a, ExprId b, QualType typeOfA, SourceLocation at) {
  const bool mayOverflow = op == BO_Add || op == BO_Sub || op == BO_Mul || op == BO_Shl;
  if (const Scalar scalar = build_[a].scalar; mayOverflow && wrapsAround(scalar)) {
    const ExprId left = build_.convert(a, unsignedOf(scalar));
    const ExprId right = op == BO_Shl ? b : build_.convert(b, unsignedOf(scalar));
    return build_.convert(build_.apply(operatorOf(op), left, right, locate(at)), scalar);
  }
  if (build_[a].scalar != Scalar::Pointer || op == BO_EQ || op == BO_NE)
    return build_.apply(operatorOf(op), a, b, locate(at));
  if (build_[b].scalar != Scalar::Pointer) {
    const ExprId by = build_.convert(b, Scalar::I64);
    return advance(a, op == BO_Sub ? build_.apply(Op::Negate, by, ir::kNone, locate(at)) : by,
                   typeOfA->getPointeeType(), at);
  }
  const auto addressIn = [&](ExprId pointer) {
    return build_.apply(Op::BitAnd, program_.add(ir::Expr{.op = Op::Bitcast, .scalar = Scalar::I64, .a = pointer}),
                        build_.constant(Scalar::I64, ir::Pointer::kMaxAddress));
  };
  const ExprId left = addressIn(a);
  const ExprId result = build_.apply(operatorOf(op), left, addressIn(b), locate(at));
  return op == BO_Sub
             ? build_.apply(Op::Divide, result, build_.constant(Scalar::I64, cellsOf(typeOfA->getPointeeType(), at)))
             : result;
}

ExprId Lowering::unary(const UnaryOperator& expr, bool used) {
  const Expr* operand = expr.getSubExpr()->IgnoreParens();
  const SourceLocation at = expr.getOperatorLoc();
  checkBitFields(expr);
  switch (expr.getOpcode()) {
    case UO_Plus:
    case UO_Extension:
    case UO_Deref: return value(operand);
    case UO_Not: return build_.apply(Op::Complement, value(operand), ir::kNone, locate(at));
    case UO_LNot: return converted(build_.apply(Op::Not, truth(operand), ir::kNone, locate(at)), expr.getType(), at);
    case UO_Minus: {
      const ExprId inner = value(operand);
      const ir::Expr known = build_[inner];
      if (known.op != Op::Constant && wrapsAround(known.scalar))
        return arithmetic(BO_Sub, build_.constant(known.scalar, 0), inner, expr.getType(), at);
      return known.op == Op::Constant && (ir::isReal(known.scalar) || static_cast<int64_t>(known.value) >= 0)
                 ? folded(&expr)
                 : build_.apply(Op::Negate, inner, ir::kNone, locate(at));
    }
    case UO_AddrOf: {
      if (operand->getType()->isFunctionType()) return value(operand);
      if (const auto* deref = dyn_cast<UnaryOperator>(operand)) return value(deref->getSubExpr());
      const auto* subscript = dyn_cast<ArraySubscriptExpr>(operand);
      if (subscript == nullptr) return addressOf(place(operand), 1, at);
      const ExprId base = value(subscript->getBase());
      return advance(base, value(subscript->getIdx()), operand->getType(), at);
    }
    default: break;
  }
  if (!expr.isIncrementDecrementOp()) refuse(at, "this operator is not supported; rewrite it in plain C99");
  const Place target = place(operand);
  const ExprId before = used ? saved(read(target, at)) : read(target, at);
  const QualType type = operand->getType();
  const QualType wide = context_->isPromotableIntegerType(type) ? context_->getPromotedIntegerType(type) : type;
  const ExprId one = type->isPointerType() ? build_.truth(true) : converted(build_.truth(true), wide, at);
  const ExprId after = converted(
      arithmetic(expr.isIncrementOp() ? BO_Add : BO_Sub, converted(before, wide, at), one, type, at), type, at);
  const ExprId stored = write(target, after, at);
  return expr.isPrefix() ? stored : before;
}

ExprId Lowering::assignment(const BinaryOperator& expr, bool used) {
  const SourceLocation at = expr.getOperatorLoc();
  const auto* compound = dyn_cast<CompoundAssignOperator>(&expr);
  checkBitFields(expr);
  Place target{};
  const auto lowerTarget = [&] {
    target = place(expr.getLHS());
    return compound != nullptr ? read(target, at) : target.id;
  };
  const std::vector<ExprId> sides = unsequenced(at, {[&] { return value(expr.getRHS()); }, lowerTarget});
  ExprId result = sides[0];
  if (compound != nullptr) {
    const ExprId left = converted(sides[1], compound->getComputationLHSType(), at);
    if (!expr.isShiftAssignOp() && !target.type->isPointerType())
      result = converted(result, compound->getComputationLHSType(), at);
    result = arithmetic(BinaryOperator::getOpForCompoundAssignment(expr.getOpcode()), left, result, target.type, at);
    // As in a cast: the right side may be Boolean only by the name of its type.
    if (target.type->isBooleanType() && ir::isBoolean(program_, build_[result]) &&
        !expr.getRHS()->isKnownToHaveBooleanValue())
      result = nonZero(build_, result, {});
    result = converted(result, target.type, at);
  }
  return write(target, used ? saved(result) : result, at);
}

ExprId Lowering::shortCircuit(const BinaryOperator& expr) {
  const bool isAnd = expr.getOpcode() == BO_LAnd;
  ExprId left = truth(expr.getLHS());
  ExprId right = ir::kNone;
  ir::Body effects = collect([&] { right = truth(expr.getRHS()); });
  if (!effects.empty()) {
    // The right side reads temporaries that only its own effects set, and the operator reads it only after them.
    left = saved(left);
    emit(isAnd ? ir::makeIf(left, std::move(effects)) : ir::makeIf(left, {}, std::move(effects)));
  }
  return build_.apply(isAnd ? Op::And : Op::Or, left, right, locate(expr.getOperatorLoc()));
}

ExprId Lowering::binary(const BinaryOperator& expr) {
  if (expr.isAssignmentOp()) return assignment(expr, true);
  if (expr.getOpcode() == BO_Comma) {
    discard(expr.getLHS());
    return value(expr.getRHS());
  }
  if (expr.isLogicalOp()) return converted(shortCircuit(expr), expr.getType(), expr.getOperatorLoc());

  checkBitFields(expr);
  const bool swapped = expr.getOpcode() == BO_Add && expr.getRHS()->getType()->isPointerType();
  const Expr* left = swapped ? expr.getRHS() : expr.getLHS();
  const std::vector<ExprId> sides =
      unsequenced(expr.getOperatorLoc(),
                  {[&] { return value(left); }, [&] { return value(swapped ? expr.getLHS() : expr.getRHS()); }});
  return converted(arithmetic(expr.getOpcode(), sides[0], sides[1], left->getType(), expr.getOperatorLoc()),
                   expr.getType(), expr.getOperatorLoc());
}

std::optional<Lowering::Place> Lowering::conditional(const ConditionalOperator& expr) {
  const SourceLocation at = expr.getQuestionLoc();
  std::optional<Place> result;
  const auto isTruth = [&](const Expr* chosen) {
    const QualType type = chosen->IgnoreParenImpCasts()->getType();
    return chosen->isKnownToHaveBooleanValue() ||
           (type->isIntegerType() && program_.types[typeOf(type, at)].kind == ir::TypeKind::Bool);
  };
  if (expr.getType()->isIntegerType() && isTruth(expr.getTrueExpr()) && isTruth(expr.getFalseExpr())) {
    result = {build_.temporary(build_.typeFor(scalarOf(&expr), ir::TypeKind::Bool), frame_.id), expr.getType()};
  } else if (!expr.getType()->isVoidType()) {
    result = temporary(expr.getType(), at);
  }
  const auto arm = [&](const Expr* chosen) {
    return [&, chosen] { result ? initialize(*result, chosen) : discard(chosen); };
  };
  emitIf(ir::Origin::Conditional, at, truth(expr.getCond()), arm(expr.getTrueExpr()), arm(expr.getFalseExpr()));
  return result;
}

ExprId Lowering::value(const Expr* expr) {
  const ExprId id = valueInsideParentheses(expr->IgnoreParens());
  result_.spans.note(id, *expr, *context_);
  return id;
}

ExprId Lowering::valueInsideParentheses(const Expr* expr) {
  const Nested nested(*this, expr->getExprLoc());
  if (const auto* cast = dyn_cast<CastExpr>(expr)) return castValue(*cast);
  if (const auto* pair = dyn_cast<BinaryOperator>(expr)) return binary(*pair);
  if (const auto* single = dyn_cast<UnaryOperator>(expr)) return unary(*single, true);
  if (const auto* choice = dyn_cast<ConditionalOperator>(expr)) return read(*conditional(*choice), expr->getExprLoc());
  if (const auto* invocation = dyn_cast<CallExpr>(expr)) {
    if (!isBuiltInCall(*invocation)) return read(*call(*invocation), expr->getExprLoc());
    const ExprId result = builtIn(*invocation, nameOf(*invocation->getDirectCallee()));
    if (result == ir::kNone)
      refuse(expr->getExprLoc(), "the result of this call is not supported; call it as a statement");
    return converted(result, expr->getType(), expr->getExprLoc());
  }
  if (isa<MemberExpr>(expr)) return read(place(expr), expr->getExprLoc());
  if (const auto* use = dyn_cast<DeclRefExpr>(expr); use != nullptr && isa<FunctionDecl>(use->getDecl()))
    return functionPointer(*cast<FunctionDecl>(use->getDecl()));
  return folded(expr);
}

void Lowering::discard(const Expr* expr) {
  expr = expr->IgnoreParens();
  const auto* pair = dyn_cast<BinaryOperator>(expr);
  if (const auto* cast = dyn_cast<CastExpr>(expr);
      cast != nullptr && (cast->getType()->isVoidType() || cast->getCastKind() == CK_LValueToRValue))
    return discard(cast->getSubExpr());
  if (const auto* block = dyn_cast<StmtExpr>(expr)) return statement(block->getSubStmt());
  if (const auto* invocation = dyn_cast<CallExpr>(expr)) {
    isBuiltInCall(*invocation) ? static_cast<void>(builtIn(*invocation, nameOf(*invocation->getDirectCallee())))
                               : static_cast<void>(call(*invocation));
  } else if (const auto* choice = dyn_cast<ConditionalOperator>(expr)) {
    conditional(*choice);
  } else if (pair != nullptr && pair->getOpcode() == BO_Comma) {
    discard(pair->getLHS());
    discard(pair->getRHS());
  } else if (expr->isLValue() || expr->getType()->isRecordType()) {
    aggregate(expr);
  } else if (pair != nullptr && pair->isAssignmentOp()) {
    assignment(*pair, false);
  } else if (const auto* step = dyn_cast<UnaryOperator>(expr); step != nullptr && step->isIncrementDecrementOp()) {
    unary(*step, false);
  } else {
    saved(value(expr));
  }
}

}  // namespace tecs::frontend

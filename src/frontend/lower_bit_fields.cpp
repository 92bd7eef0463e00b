// gcc gives a bit-field a type of its own width, and Clang the type that it was declared with. C allows both.

#include "frontend/lowering.h"

namespace tecs::frontend {

using namespace clang;

namespace {

/// The bit-field whose value this is, if the two compute with it in different types.
const FieldDecl* disputedField(const Expr* operand, const ASTContext& context) {
  operand = operand->IgnoreParenImpCasts();
  const auto* pair = dyn_cast<BinaryOperator>(operand);
  if (pair != nullptr && pair->isCommaOp()) return disputedField(pair->getRHS(), context);
  if (pair != nullptr && (pair->isShiftOp() || pair->isBitwiseOp() || pair->isMultiplicativeOp())) {
    // The result of an operation with a constant keeps the field's type.
    const Expr* constant = pair->getRHS()->IgnoreParenImpCasts();
    const bool keepsType = pair->isShiftOp() || (isa<IntegerLiteral>(constant) && constant->getType() == context.IntTy);
    return keepsType ? disputedField(pair->getLHS(), context) : nullptr;
  }
  const auto* step = dyn_cast<UnaryOperator>(operand);
  const bool isPostfix = step != nullptr && step->isPostfix();
  const FieldDecl* field = (isPostfix ? step->getSubExpr() : operand)->getSourceBitField();
  if (field == nullptr) return nullptr;
  const uint64_t width = field->getBitWidthValue(context);
  const uint64_t declared = context.getTypeSize(field->getType());
  const uint64_t intBits = context.getTypeSize(context.IntTy);
  if (width == declared || declared < intBits) return nullptr;
  const bool isInt = declared == intBits && field->getType()->isSignedIntegerOrEnumerationType();
  return width > intBits || (isPostfix && !isInt) ? field : nullptr;
}

bool isNeverNegative(const Expr* operand, const ASTContext& context) {
  const std::optional<llvm::APSInt> known = operand->getIntegerConstantExpr(context);
  return known ? !known->isNegative() : operand->IgnoreParenImpCasts()->getType()->isUnsignedIntegerType();
}

/// `other` is the second operand, if there is one.
bool typeMatters(const FieldDecl& field, const Expr* other, bool mayLeaveTheRange, const ASTContext& context) {
  if (other == nullptr) return true;
  const Expr* plain = other->IgnoreParenImpCasts();
  const bool isUnsigned = field.getType()->isUnsignedIntegerOrEnumerationType();
  const bool decidesTheType = !plain->refersToBitField() && disputedField(other, context) == nullptr &&
                              context.hasSameUnqualifiedType(plain->getType(), field.getType());
  if (decidesTheType || !plain->getType()->isIntegerType()) return false;
  return mayLeaveTheRange || (isUnsigned && !isNeverNegative(other, context));
}

}  // namespace

void Lowering::checkBitFields(const Expr& operation) {
  const unsigned kept = bitsKept_.lookup(&operation);
  const auto* binary = dyn_cast<BinaryOperator>(&operation);
  if (kept != 0 && binary != nullptr &&
      (binary->isAdditiveOp() || binary->isBitwiseOp() || binary->getOpcode() == BO_Mul)) {
    for (const Expr* side : {binary->getLHS(), binary->getRHS()}) bitsKept_[side->IgnoreParenImpCasts()] = kept;
  }
  const auto check = [&](const Expr* operand, const Expr* other, bool mayLeaveTheRange) {
    const FieldDecl* field = disputedField(operand, *context_);
    if (field == nullptr || !typeMatters(*field, other, mayLeaveTheRange, *context_)) return;
    // Either way, the low bits are the same.
    if (mayLeaveTheRange && kept != 0 && kept <= field->getBitWidthValue(*context_)) return;
    refuse(operation.getExprLoc(), "compilers differ on the type in which they compute with the bit-field '" +
                                       field->getNameAsString() + "' here; cast its value to the type that you mean");
  };
  if (const auto* single = dyn_cast<UnaryOperator>(&operation)) {
    if (single->getOpcode() == UO_Minus || single->getOpcode() == UO_Not) check(single->getSubExpr(), nullptr, true);
    return;
  }
  const auto& pair = *binary;
  if (pair.isAssignmentOp()) {
    if (const FieldDecl* target = pair.getLHS()->getSourceBitField();
        target != nullptr && pair.getOpcode() == BO_Assign)
      bitsKept_[pair.getRHS()->IgnoreParenImpCasts()] = target->getBitWidthValue(*context_);
    if (pair.getOpcode() == BO_DivAssign || pair.getOpcode() == BO_RemAssign)
      check(pair.getRHS(), pair.getLHS(), false);
  } else if (pair.getOpcode() == BO_Shl) {
    check(pair.getLHS(), nullptr, true);
  } else if (pair.getOpcode() != BO_Shr) {
    const bool mayLeaveTheRange = pair.isAdditiveOp() || pair.getOpcode() == BO_Mul;
    check(pair.getLHS(), pair.getRHS(), mayLeaveTheRange);
    check(pair.getRHS(), pair.getLHS(), mayLeaveTheRange);
  }
}

}  // namespace tecs::frontend

#include "frontend/portability.h"

#include <clang/AST/TypeLoc.h>
#include <clang/Lex/Lexer.h>

#include <algorithm>

#include "frontend/units.h"

namespace tecs::frontend {

using namespace clang;

namespace {

constexpr uint64_t kLastAscii = 127;

bool isPlainChar(QualType type) {
  return type->isSpecificBuiltinType(BuiltinType::Char_S) || type->isSpecificBuiltinType(BuiltinType::Char_U);
}

bool isLong(QualType type) {
  return type->isSpecificBuiltinType(BuiltinType::Long) || type->isSpecificBuiltinType(BuiltinType::ULong);
}

/// Whether it is one of the values of an enum, which fits the enum at any width.
bool isEnumerator(const Expr* expr) {
  expr = expr->IgnoreParenImpCasts();
  if (const auto* choice = dyn_cast<ConditionalOperator>(expr))
    return isEnumerator(choice->getTrueExpr()) && isEnumerator(choice->getFalseExpr());
  const auto* use = dyn_cast<DeclRefExpr>(expr);
  return expr->getType()->isEnumeralType() || (use != nullptr && isa<EnumConstantDecl>(use->getDecl()));
}

class Finder {
 public:
  explicit Finder(const ir::Naming& naming) : naming_(naming) {}

  void add(const ValueDecl& decl) {
    context_ = &decl.getASTContext();
    addDeclared(decl);
    if (const auto* function = dyn_cast<FunctionDecl>(&decl)) {
      add(function->getReturnType());
      for (const ParmVarDecl* parameter : function->parameters()) addDeclared(*parameter);
      add(function->getBody());
    } else {
      add(cast<VarDecl>(decl).getInit());
    }
  }

  std::set<Trait> found;

 private:
  void add(const Stmt* code) {
    forEachNode(code, [this](const Stmt& node) { return !harmless_.contains(&node) && look(node); });
  }

  /// An array's length and a bit-field's width are folded into its type, so their expressions are in its declaration.
  void addDeclared(const Decl& decl) {
    if (!seen_.insert(&decl).second) return;
    const TypeSourceInfo* written = nullptr;
    if (const auto* alias = dyn_cast<TypedefNameDecl>(&decl)) written = alias->getTypeSourceInfo();
    if (const auto* named = dyn_cast<DeclaratorDecl>(&decl)) written = named->getTypeSourceInfo();
    if (const auto* field = dyn_cast<FieldDecl>(&decl)) add(field->getBitWidth());
    if (written == nullptr || isa<FunctionDecl>(decl)) return;
    for (TypeLoc part = written->getTypeLoc(); part; part = part.getNextTypeLoc()) {
      if (const auto array = part.getAs<ArrayTypeLoc>()) add(array.getSizeExpr());
    }
    if (!isa<TypedefNameDecl>(decl)) add(written->getType());
  }

  /// A generator's own type for indexes only ever holds what fits an array.
  bool isPortable(StringRef alias) const {
    const auto isIndex = [&](std::string_view prefix) { return alias == std::string(prefix) + "size"; };
    return widthPromisedBy(alias, naming_) != 0 || alias.ends_with("intmax_t") || alias.ends_with("int_least64_t") ||
           std::ranges::any_of(naming_.prefixes, isIndex);
  }

  void add(QualType type) {
    if (!seen_.insert(type.getTypePtr()).second) return;
    for (const auto* alias = type->getAs<TypedefType>(); alias != nullptr;
         alias = alias->desugar()->getAs<TypedefType>()) {
      if (isPortable(alias->getDecl()->getName())) return;
      addDeclared(*alias->getDecl());
    }
    if (isLong(type)) found.insert(Trait::LongWidth);
    if (type->isPointerType()) add(type->getPointeeType());
    if (const ArrayType* array = type->getAsArrayTypeUnsafe()) add(array->getElementType());
    if (const auto* enumeration = type->getAs<EnumType>()) add(*enumeration->getDecl());
    if (const RecordDecl* record = type->getAsRecordDecl()) {
      for (const FieldDecl* field : record->fields()) addDeclared(*field);
      if (record->isUnion()) addLayoutOf(type);
    }
  }

  void add(const EnumDecl& enumeration) {
    if (!seen_.insert(&enumeration).second) return;
    for (const EnumConstantDecl* value : enumeration.enumerators()) add(value->getInitExpr());
  }

  void addLayoutOf(QualType type) {
    type = context_->getBaseElementType(type);
    if (type->isPointerType()) found.insert(Trait::LongWidth);
    if (type->isEnumeralType()) found.insert(Trait::EnumWidth);
    if (const RecordDecl* record = type->getAsRecordDecl()) {
      for (const FieldDecl* field : record->fields()) addLayoutOf(field->getType());
    }
  }

  bool isAscii(const Expr* expr) const {
    const std::optional<llvm::APSInt> value = expr->getIntegerConstantExpr(*context_);
    return value && !value->isNegative() && value->getLimitedValue() <= kLastAscii;
  }

  /// Two characters are equal, or one is equal to an ASCII one, whatever their sign.
  void excuseEquality(const Expr* a, const Expr* b) {
    const auto isChar = [](const Expr* side) { return isPlainChar(side->IgnoreParenImpCasts()->getType()); };
    if (!isChar(a) || !(isChar(b) || isAscii(b))) return;
    excused_.insert(a);
  }

  /// Whole objects are copied whatever their size.
  void excuseSize(const Expr* size) {
    size = size->IgnoreParenCasts();
    const auto* product = dyn_cast<BinaryOperator>(size);
    if (product != nullptr && product->getOpcode() == BO_Mul) {
      excuseSize(product->getLHS());
      excuseSize(product->getRHS());
    } else if (isa<UnaryExprOrTypeTraitExpr>(size)) {
      harmless_.insert(size);
    }
  }

  void lookAtCast(const CastExpr& conversion) {
    const Expr* operand = conversion.getSubExpr();
    const QualType to = conversion.getType();
    if (isa<ExplicitCastExpr>(conversion)) add(to);
    const bool widens = to->isArithmeticType() && !to->isBooleanType() && !to->isCharType();
    if (isPlainChar(operand->getType()) && widens && !excused_.contains(&conversion) && !isAscii(operand))
      found.insert(Trait::CharSign);
    if (isPlainChar(to) && operand->getType()->isRealFloatingType()) found.insert(Trait::CharSign);
    if (to->isEnumeralType() && !isEnumerator(operand) && !operand->isKnownToHaveBooleanValue() && !isAscii(operand))
      found.insert(Trait::EnumWidth);
  }

  void lookAtOperator(const BinaryOperator& pair) {
    const QualType left = pair.getLHS()->getType();
    if (pair.isEqualityOp() || pair.isLogicalOp()) {
      excuseEquality(pair.getLHS(), pair.getRHS());
      excuseEquality(pair.getRHS(), pair.getLHS());
    }
    if (pair.isLogicalOp()) excused_.insert({pair.getLHS(), pair.getRHS()});
    if (pair.getOpcode() == BO_Sub && pair.getRHS()->getType()->isPointerType()) found.insert(Trait::LongWidth);
    if (!pair.isCompoundAssignmentOp()) return;
    const bool keepsLowBits = pair.getOpcode() != BO_DivAssign && pair.getOpcode() != BO_RemAssign &&
                              pair.getOpcode() != BO_ShrAssign && pair.getRHS()->getType()->isIntegerType();
    if (isPlainChar(left) && !keepsLowBits) found.insert(Trait::CharSign);
    if (left->isEnumeralType()) found.insert(Trait::EnumWidth);
  }

  /// Without a suffix, a literal that is `long` here is `long long` where that has 32 bits.
  void lookAtLiteral(const IntegerLiteral& literal) {
    if (!isLong(literal.getType()) || literal.getValue().getActiveBits() > 32) return;
    const SourceManager& sources = context_->getSourceManager();
    llvm::SmallString<32> buffer;
    const StringRef text =
        Lexer::getSpelling(sources.getSpellingLoc(literal.getLocation()), buffer, sources, context_->getLangOpts());
    if (text.contains_insensitive('l')) found.insert(Trait::LongWidth);
  }

  bool look(const Stmt& node) {
    if (const auto* conversion = dyn_cast<CastExpr>(&node)) {
      lookAtCast(*conversion);
    } else if (const auto* pair = dyn_cast<BinaryOperator>(&node)) {
      lookAtOperator(*pair);
    } else if (const auto* use = dyn_cast<DeclRefExpr>(&node)) {
      if (isa<VarDecl>(use->getDecl())) addDeclared(*use->getDecl());
      if (const auto* owner = dyn_cast<EnumDecl>(use->getDecl()->getDeclContext())) add(*owner);
    } else if (const auto* number = dyn_cast<IntegerLiteral>(&node)) {
      lookAtLiteral(*number);
    } else if (const auto* character = dyn_cast<CharacterLiteral>(&node)) {
      if (character->getValue() > kLastAscii) found.insert(Trait::CharSign);
    } else if (const auto* step = dyn_cast<UnaryOperator>(&node)) {
      if (step->getOpcode() == UO_LNot) excused_.insert(step->getSubExpr());
      if (step->isIncrementDecrementOp() && step->getType()->isEnumeralType()) found.insert(Trait::EnumWidth);
    } else if (const auto* call = dyn_cast<CallExpr>(&node)) {
      const std::string name = call->getDirectCallee() != nullptr ? nameOf(*call->getDirectCallee()) : "";
      if (name.ends_with("labs") && !name.ends_with("llabs")) found.insert(Trait::LongWidth);
      if (call->getNumArgs() == 3 && isBuiltIn(name)) excuseSize(call->getArg(2));
    } else if (const auto* choice = dyn_cast<SwitchStmt>(&node)) {
      bool ascii = true;
      for (const SwitchCase* label = choice->getSwitchCaseList(); label != nullptr;
           label = label->getNextSwitchCase()) {
        const auto* listed = dyn_cast<CaseStmt>(label);
        ascii = ascii && (listed == nullptr || (listed->getRHS() == nullptr && isAscii(listed->getLHS())));
      }
      if (ascii) excused_.insert(choice->getCond());
    } else if (const auto* size = dyn_cast<UnaryExprOrTypeTraitExpr>(&node)) {
      // Its own type is size_t.
      found.insert(Trait::LongWidth);
      addLayoutOf(size->getTypeOfArgument());
    } else if (const auto* offset = dyn_cast<OffsetOfExpr>(&node)) {
      found.insert(Trait::LongWidth);
      addLayoutOf(offset->getTypeSourceInfo()->getType());
    } else if (const auto* literal = dyn_cast<CompoundLiteralExpr>(&node)) {
      add(literal->getType());
    }
    return true;
  }

  const ir::Naming& naming_;
  const ASTContext* context_ = nullptr;
  llvm::DenseSet<const void*> seen_;
  /// Expressions that need no look, and conversions of a `char` whose result does not show its sign.
  llvm::DenseSet<const Stmt*> harmless_;
  std::set<const Stmt*> excused_;
};

}  // namespace

unsigned widthPromisedBy(StringRef alias, const ir::Naming& naming) {
  const std::string lower = alias.lower();
  StringRef name = lower;
  const auto consumed = [&](std::string_view prefix) { return name.consume_front(prefix); };
  if (std::ranges::none_of(naming.prefixes, consumed) && !name.consume_back("_t")) return 0;
  name.consume_front("u");
  unsigned bits = 0;
  return name.consume_front("int") && !name.getAsInteger(10, bits) ? bits : 0;
}

std::set<Trait> traitsThatMatterTo(const std::vector<const ValueDecl*>& definitions, const ir::Naming& naming) {
  Finder finder(naming);
  for (const ValueDecl* definition : definitions) finder.add(*definition);
  return finder.found;
}

}  // namespace tecs::frontend

#include "frontend/fingerprint.h"

#include <clang/AST/Attr.h>

#include "frontend/units.h"
#include "support/text.h"

namespace tecs::frontend {

using namespace clang;

namespace {

class Describer {
 public:
  explicit Describer(const ASTContext& context) : context_(context) {}

  void add(const ValueDecl& decl) {
    if (!seen_.insert(decl.getCanonicalDecl()).second) return;
    add(decl.getType());
    if (const auto* alias = decl.getAttr<AliasAttr>()) out_ << alias->getAliasee();
    const Stmt* code = decl.getBody();
    if (const auto* variable = dyn_cast<VarDecl>(&decl)) {
      hasState_ = hasState_ || !variable->getType().isConstant(context_);
      code = variable->getAnyInitializer();
    } else {
      for (const ParmVarDecl* parameter : cast<FunctionDecl>(decl).parameters()) out_ << parameter->getName() << ',';
    }
    if (code != nullptr) code->printPretty(out_, nullptr, context_.getPrintingPolicy());
    forEachNode(code, [this](const Stmt& node) {
      addMeaningOf(node);
      return true;
    });
  }

  Fingerprint result() const { return {shortHash(text_), hasState_}; }

 private:
  /// What the printed text does not show.
  void addMeaningOf(const Stmt& node) {
    if (const auto* expr = dyn_cast<Expr>(&node)) add(expr->getType());
    if (const auto* size = dyn_cast<UnaryExprOrTypeTraitExpr>(&node)) add(size->getTypeOfArgument());
    if (const auto* offset = dyn_cast<OffsetOfExpr>(&node)) add(offset->getTypeSourceInfo()->getType());
    const auto* use = dyn_cast<DeclRefExpr>(&node);
    if (use == nullptr) return;
    if (const auto* enumerator = dyn_cast<EnumConstantDecl>(use->getDecl())) out_ << enumerator->getInitVal() << ',';
    const auto* variable = dyn_cast<VarDecl>(use->getDecl());
    if (variable != nullptr && variable->hasGlobalStorage() && !variable->hasExternalFormalLinkage()) add(*variable);
    const auto* function = dyn_cast<FunctionDecl>(use->getDecl());
    const FunctionDecl* body = function != nullptr ? function->getDefinition() : nullptr;
    if (body != nullptr && (!body->isExternallyVisible() || body->isInlined())) add(*body);
  }

  void add(QualType sugared) {
    const QualType type = sugared.getCanonicalType();
    const auto [entry, isNew] = types_.try_emplace(type.getTypePtr(), types_.size());
    out_ << type.getCVRQualifiers() << '#' << entry->second << ',';
    if (!isNew) return;
    out_ << type->getTypeClassName();
    if (!type->isIncompleteType() && !type->isFunctionType() && !type->isPlaceholderType())
      out_ << context_.getTypeSize(type);
    if (const auto* builtin = type->getAs<BuiltinType>()) out_ << builtin->getName(context_.getPrintingPolicy());
    if (type->isPointerType()) add(type->getPointeeType());
    if (const ArrayType* array = context_.getAsArrayType(type)) add(array->getElementType());
    if (const auto* function = type->getAs<FunctionType>()) add(function->getReturnType());
    if (const auto* prototype = type->getAs<FunctionProtoType>()) {
      for (const QualType parameter : prototype->getParamTypes()) add(parameter);
    }
    if (const RecordDecl* record = type->getAsRecordDecl()) {
      for (const FieldDecl* field : record->fields()) {
        out_ << field->getName() << context_.getFieldOffset(field) << ':';
        if (field->isBitField()) out_ << field->getBitWidthValue(context_) << ':';
        add(field->getType());
      }
    }
  }

  const ASTContext& context_;
  std::string text_;
  llvm::raw_string_ostream out_{text_};
  std::set<const Decl*> seen_;
  std::map<const Type*, size_t> types_;
  bool hasState_ = false;
};

}  // namespace

Fingerprint fingerprintOf(const ValueDecl& definition) {
  Describer describer(definition.getASTContext());
  describer.add(definition);
  return describer.result();
}

}  // namespace tecs::frontend

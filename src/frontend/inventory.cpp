#include "frontend/inventory.h"

#include <clang/AST/Attr.h>

#include <algorithm>

#include "frontend/units.h"
#include "ir/math.h"
#include "support/text.h"

namespace tecs::frontend {

using namespace clang;

namespace {

// What a call in a loop counts as. It sizes the inputs of stubs; a cycle that needs more gives up.
constexpr unsigned kCallsInALoop = 16;
constexpr unsigned kMostCalls = 1024;

bool holdsPointers(QualType type) {
  if (const ArrayType* array = type->getAsArrayTypeUnsafe()) return holdsPointers(array->getElementType());
  const RecordDecl* record = type->getAsRecordDecl();
  if (record == nullptr) return type->isPointerType();
  return std::ranges::any_of(record->fields(), [](const FieldDecl* field) { return holdsPointers(field->getType()); });
}

std::string declarationOf(const ASTContext& context, QualType type) {
  std::string text = "@";
  type.getAsStringInternal(text, context.getPrintingPolicy());
  return text;
}

/// As in `struct { int a; } x;`, whose type can be spelled only by way of `x`.
bool isNameless(const ASTContext& context, QualType type) {
  const QualType element = context.getBaseElementType(type);
  const TagDecl* tag = element->getAsTagDecl();
  return tag != nullptr && tag->getIdentifier() == nullptr && type->getAs<TypedefType>() == nullptr &&
         element->getAs<TypedefType>() == nullptr;
}

/// `owner` is C for the struct that it is a field of, with the dot.
Object objectOf(ASTContext& context, const std::string& name, QualType type, const std::string& owner = "",
                unsigned depth = 2) {
  Qualifiers qualifiers;
  const QualType plain = context.getUnqualifiedArrayType(type, qualifiers);
  const bool nameless = isNameless(context, type);
  Object object{name,
                nameless ? "__typeof__(" + owner + name + ") @"
                         : declarationOf(context, qualifiers.hasVolatile() ? context.getVolatileType(plain) : plain),
                qualifiers.hasConst(),
                type->isScalarType(),
                holdsPointers(type),
                qualifiers.hasVolatile(),
                type->isRecordType() && type->isIncompleteType()};
  if (const RecordDecl* record = type->getAsRecordDecl(); record != nullptr && record->isStruct() && depth > 0) {
    const std::string self = nameless ? owner + name : "(*(" + object.declare("*") + ") 0)";
    for (const FieldDecl* field : record->fields())
      object.fields.push_back(objectOf(context, field->getNameAsString(), field->getType(), self + ".", depth - 1));
  }
  return object;
}

Parameter parameterOf(const ParmVarDecl& decl) {
  ASTContext& context = decl.getASTContext();
  const bool isArray = decl.getOriginalType()->isConstantArrayType();
  const bool byPointer = decl.getType()->isPointerType();
  const QualType held = isArray || !byPointer ? decl.getOriginalType() : decl.getType()->getPointeeType();
  const std::string name =
      decl.getName().empty() ? "p" + std::to_string(decl.getFunctionScopeIndex() + 1) : decl.getNameAsString();
  return {objectOf(context, name, held), declarationOf(context, decl.getOriginalType()), byPointer, isArray};
}

/// The library's own, such as `stderr`, are no memory of the program.
bool isGlobal(const VarDecl& variable) {
  return (variable.isFileVarDecl() || variable.isLocalExternDecl()) &&
         !variable.getASTContext().getSourceManager().isInSystemHeader(variable.getLocation());
}

/// An alias goes by the key of what it names.
template <class Decl>
std::string keyOfTarget(const Code::Units& units, const Decl& decl) {
  const Decl* definition = units.definitionOf(decl);
  return units.keyOf(definition != nullptr && definition->getName() != decl.getName() ? *definition : decl);
}

bool isWritablePointer(QualType type) { return type->isPointerType() && !type->getPointeeType().isConstQualified(); }

}  // namespace

bool isBuiltIn(std::string_view function) {
  static const std::set<std::string_view> kKnown{"memcpy", "memmove", "memset", "memcmp", "abs",
                                                 "labs",   "llabs",   "abort",  "exit"};
  if (function.starts_with("__builtin_") || kKnown.contains(function) || ir::findMathFunction(function)) return true;
  return function.ends_with('f') && ir::findMathFunction(function.substr(0, function.size() - 1));
}

std::optional<Object> objectOfType(const Code& code, const std::string& typedefName) {
  for (const ASTContext* context : code.units().contexts()) {
    const auto* alias =
        context->getTranslationUnitDecl()->lookup(&context->Idents.get(typedefName)).find_first<TypedefNameDecl>();
    if (alias != nullptr && !alias->getUnderlyingType()->isIncompleteType())
      return objectOf(alias->getASTContext(), "", context->getTypedefType(alias));
  }
  return std::nullopt;
}

const VarDecl* baseVariableOf(const Expr* expr) {
  while (true) {
    expr = expr->IgnoreParenCasts();
    if (const auto* use = dyn_cast<DeclRefExpr>(expr)) return dyn_cast<VarDecl>(use->getDecl());
    if (const auto* member = dyn_cast<MemberExpr>(expr)) {
      expr = member->getBase();
    } else if (const auto* element = dyn_cast<ArraySubscriptExpr>(expr)) {
      expr = element->getBase();
    } else if (const auto* unary = dyn_cast<UnaryOperator>(expr)) {
      expr = unary->getSubExpr();
    } else if (const auto* sum = dyn_cast<BinaryOperator>(expr); sum != nullptr && sum->isAdditiveOp()) {
      expr = sum->getLHS();
    } else {
      return nullptr;
    }
  }
}

void Code::Inventory::noteWrite(const Expr* target, bool throughPointer, const FunctionDecl& owner,
                                FunctionInfo& info) {
  const VarDecl* variable = baseVariableOf(target);
  if (variable == nullptr) return;
  if (isGlobal(*variable)) info.globalsWritten.insert(keyOfTarget(units_, *variable));
  const auto* parameter = dyn_cast<ParmVarDecl>(variable);
  if (parameter != nullptr && parameter->getDeclContext() == &owner &&
      (throughPointer || !isa<DeclRefExpr>(target->IgnoreParens()))) {
    info.parameters[parameter->getFunctionScopeIndex()].isWritten = true;
  }
}

void Code::Inventory::scanCall(const CallExpr& call, const FunctionDecl& owner, unsigned repeats, FunctionInfo& info) {
  std::vector<const FunctionDecl*> targets = units_.pointedTo();
  if (call.getDirectCallee() != nullptr) targets = {call.getDirectCallee()};
  for (const FunctionDecl* target : targets) {
    if (call.getDirectCallee() == nullptr && target->getNumParams() != call.getNumArgs()) continue;
    const std::string name = keyOfTarget(units_, *target);
    info.calls[name] = std::min(info.calls[name] + repeats, kMostCalls);
    // An operator may have the name of a function of libm.
    const FunctionInfo* callee = function(name);
    for (unsigned i = 0; i < call.getNumArgs(); ++i) {
      const bool known = callee != nullptr && callee->hasBody && i < callee->parameters.size();
      if (known ? callee->parameters[i].isWritten : isWritablePointer(call.getArg(i)->getType()))
        noteWrite(call.getArg(i), true, owner, info);
    }
  }
}

void Code::Inventory::scan(const Stmt* stmt, const FunctionDecl& owner, unsigned repeats, FunctionInfo& info) {
  if (stmt == nullptr) return;
  if (isa<ForStmt, WhileStmt, DoStmt>(stmt)) repeats = std::min(repeats * kCallsInALoop, kMostCalls);
  if (const auto* use = dyn_cast<DeclRefExpr>(stmt)) {
    if (const auto* variable = dyn_cast<VarDecl>(use->getDecl()); variable != nullptr && isGlobal(*variable))
      info.globalsUsed.insert(keyOfTarget(units_, *variable));
  } else if (const auto* assignment = dyn_cast<BinaryOperator>(stmt);
             assignment != nullptr && assignment->isAssignmentOp()) {
    noteWrite(assignment->getLHS(), false, owner, info);
    // A pointer that is kept may be written through later.
    if (isWritablePointer(assignment->getType())) noteWrite(assignment->getRHS(), true, owner, info);
  } else if (const auto* step = dyn_cast<UnaryOperator>(stmt); step != nullptr && step->isIncrementDecrementOp()) {
    noteWrite(step->getSubExpr(), false, owner, info);
  } else if (const auto* call = dyn_cast<CallExpr>(stmt)) {
    scanCall(*call, owner, repeats, info);
  } else if (const auto* declarations = dyn_cast<DeclStmt>(stmt)) {
    for (const Decl* decl : declarations->decls()) {
      const auto* local = dyn_cast<VarDecl>(decl);
      if (local != nullptr && local->hasInit() && isWritablePointer(local->getType()))
        noteWrite(local->getInit(), true, owner, info);
    }
  }
  for (const Stmt* child : stmt->children()) scan(child, owner, repeats, info);
}

const FunctionInfo* Code::Inventory::function(const std::string& name) {
  if (const auto known = functions_.find(name); known != functions_.end()) return &known->second;
  const FunctionDecl* decl = units_.findFunction(name);
  if (decl == nullptr) return nullptr;
  const bool isStatic = !decl->isExternallyVisible() || contains(name, ":");
  if (decl->hasAttr<AliasAttr>() && units_.definitionOf(*decl) != nullptr) decl = units_.definitionOf(*decl);
  const Position position = positionOf(decl->getASTContext(), decl->getLocation());
  // Entered before its body is scanned, so that recursion ends here.
  FunctionInfo& info = functions_[name] = {name,          std::filesystem::path(position.file).lexically_normal(),
                                           position.line, decl->hasBody(),
                                           isStatic,      decl->isVariadic() && decl->hasPrototype()};
  info.unit = unitOf(*decl);
  for (const ParmVarDecl* parameter : decl->parameters()) info.parameters.push_back(parameterOf(*parameter));
  if (!decl->getReturnType()->isVoidType())
    info.result = objectOf(decl->getASTContext(), "result", decl->getReturnType());
  scan(decl->getBody(), *decl, 1, info);
  return &info;
}

const GlobalInfo* Code::Inventory::global(const std::string& name) {
  if (const auto known = globals_.find(name); known != globals_.end()) return &known->second;
  const VarDecl* decl = units_.findVariable(name);
  if (decl == nullptr) return nullptr;
  const std::filesystem::path file = positionOf(decl->getASTContext(), decl->getLocation()).file;
  return &(globals_[name] = {objectOf(decl->getASTContext(), name, decl->getType()), file.lexically_normal(),
                             units_.definitionOf(*decl) != nullptr, !decl->isExternallyVisible() || contains(name, ":"),
                             decl->hasInit()});
}

}  // namespace tecs::frontend

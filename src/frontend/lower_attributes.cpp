// Attributes, pragmas and `volatile`: what changes the meaning of code without showing in its statements.

#include <clang/AST/Attr.h>

#include <algorithm>

#include "frontend/lowering.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::frontend {

using namespace clang;

namespace {

bool holdsVolatile(const ASTContext& context, QualType type) {
  type = context.getBaseElementType(type);
  const RecordDecl* record = type->getAsRecordDecl();
  return type.isVolatileQualified() || (record != nullptr && record->hasVolatileMember()) ||
         (record != nullptr && std::ranges::any_of(record->fields(), [&](const FieldDecl* field) {
            return holdsVolatile(context, field->getType());
          }));
}

/// The variable that a pointer expression points into, if it says so itself.
const VarDecl* variableBehind(const Expr* pointer) {
  const Expr* place = pointer->IgnoreParenCasts();
  if (const auto* address = dyn_cast<UnaryOperator>(place); address != nullptr && address->getOpcode() == UO_AddrOf) {
    place = address->getSubExpr();
  } else if (!place->getType()->isArrayType()) {
    return nullptr;
  }
  while (true) {
    place = place->IgnoreParenImpCasts();
    const auto* member = dyn_cast<MemberExpr>(place);
    const auto* element = dyn_cast<ArraySubscriptExpr>(place);
    if (member != nullptr && !member->isArrow()) {
      place = member->getBase();
    } else if (element != nullptr && element->getBase()->IgnoreParenImpCasts()->getType()->isArrayType()) {
      place = element->getBase();
    } else {
      return isa<DeclRefExpr>(place) ? dyn_cast<VarDecl>(cast<DeclRefExpr>(place)->getDecl()) : nullptr;
    }
  }
}

}  // namespace

void Lowering::checkAttributes(const ValueDecl& decl) const {
  for (const Decl* declared : decl.redecls()) {
    const Position at = positionOf(decl.getASTContext(), declared->getLocation());
    const auto refuseIf = [&](bool present, const std::string& what, const std::string& wayOut) {
      if (present) throw InputError(at.file, at.line, what + " of '" + nameOf(decl) + "' is not supported; " + wayOut);
    };
    const auto* label = declared->getAttr<AsmLabelAttr>();
    const bool isUsers = !decl.getASTContext().getSourceManager().isInSystemHeader(declared->getLocation());
    refuseIf(label != nullptr && isUsers && label->getLabel() != decl.getName(), "the assembly label",
             "use one name for it in C and for the linker");
    refuseIf(declared->hasAttr<CleanupAttr>(), "the cleanup attribute", "call the function where the block ends");
    refuseIf(declared->hasAttr<IFuncAttr>(), "the ifunc attribute", "call one of the functions by its name");
    refuseIf(declared->hasAttr<WeakRefAttr>(), "the weakref attribute", "use its target by its name");
  }
}

void Lowering::checkStorageOrder(const RecordDecl& record) const {
  for (const Remark& remark : units_.remarksIn(positionOf(*context_, record.getLocation()).file)) {
    if (remark.word == "scalar_storage_order")
      throw InputError(remark.position.file, remark.position.line,
                       "scalar_storage_order is not supported; put the bytes in order with shifts");
  }
}

/// One runs before `main`, and so before any test, but tecs would start without it.
void Lowering::checkConstructors() const {
  std::set<std::string> ours;
  for (const ValueDecl* decl : definitions_) {
    if (isa<VarDecl>(decl) && !decl->getType().isConstant(decl->getASTContext())) ours.insert(units_.keyOf(*decl));
  }
  for (const FunctionDecl* constructor : units_.constructors()) {
    std::set<std::string> seen;
    const std::function<bool(const std::string&)> touchesOurs = [&](const std::string& key) {
      const FunctionInfo* function = seen.insert(key).second ? inventory_.function(key) : nullptr;
      if (function == nullptr) return false;
      const FunctionDecl& decl = *units_.findFunction(key);
      const bool hasOurStatics = firstCopies_.contains(units_.identityOf(decl)) && fingerprintOf(decl).hasState;
      return hasOurStatics ||
             std::ranges::any_of(function->globalsUsed, [&](const std::string& name) { return ours.contains(name); }) ||
             std::ranges::any_of(function->calls, [&](const auto& call) { return touchesOurs(call.first); });
    };
    if (!touchesOurs(units_.keyOf(*constructor))) continue;
    const Position at = positionOf(constructor->getASTContext(), constructor->getLocation());
    throw InputError(at.file, at.line,
                     "the constructor attribute of '" + nameOf(*constructor) +
                         "' is not supported; take it away, and name the function with --init");
  }
}

/// The start-up code may leave such memory as it finds it, and a tool may change it.
bool Lowering::isPlaced(const VarDecl& decl) const {
  static const std::set<std::string> kPlacing{"noinit", "persistent", "location", "data_section",
                                              "at",     "address",    "io"};
  if (decl.hasLocalStorage()) return false;
  if (decl.hasAttr<SectionAttr>() || decl.hasAttr<LoaderUninitializedAttr>() ||
      decl.hasAttr<PragmaClangBSSSectionAttr>() || decl.hasAttr<PragmaClangDataSectionAttr>())
    return true;
  const Position at = positionOf(decl.getASTContext(), decl.getLocation());
  return std::ranges::any_of(units_.remarksIn(at.file), [&](const Remark& remark) {
    const bool isNear = remark.position.line == at.line || remark.position.line + 1 == at.line;
    return kPlacing.contains(remark.word) && (isNear || contains(remark.rest, nameOf(decl)));
  });
}

void Lowering::noteVolatile(const VarDecl& decl, ir::VariableId id) {
  if (holdsVolatile(decl.getASTContext(), decl.getType()) || isPlaced(decl)) program_.variables[id].isVolatile = true;
}

void Lowering::noteVolatile(const CastExpr& cast) {
  const QualType from = cast.getSubExpr()->getType()->getPointeeType();
  const QualType to = cast.getType()->getPointeeType();
  if (from.isNull() || to.isNull() || !holdsVolatile(*context_, to) || holdsVolatile(*context_, from)) return;
  if (const VarDecl* variable = variableBehind(cast.getSubExpr())) {
    const ir::VariableId id = variableOf(*variable, cast.getExprLoc());
    program_.variables[id].isVolatile = true;
  } else if (!cast.getSubExpr()->isNullPointerConstant(*const_cast<ASTContext*>(context_),
                                                       Expr::NPC_ValueDependentIsNotNull)) {
    hasVolatileViews_ = true;
  }
}

/// A pointer from who knows where became a pointer to volatile, so that may be said of all that has an address.
void Lowering::markVolatileTargets() {
  if (!hasVolatileViews_) return;
  for (const ir::Expr& expr : program_.exprs) {
    const ir::VariableId id = expr.op == ir::Op::AddressOf ? variableAround(program_, expr.a) : ir::kNone;
    if (id != ir::kNone && program_.variables[id].storage == ir::Storage::Persistent)
      program_.variables[id].isVolatile = true;
  }
}

}  // namespace tecs::frontend

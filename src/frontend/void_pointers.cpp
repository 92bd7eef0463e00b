#include "frontend/void_pointers.h"

#include <algorithm>
#include <map>
#include <set>

#include "frontend/units.h"

namespace tecs::frontend {

using namespace clang;

namespace {

std::string pointeeOf(const Expr& pointer) {
  const QualType type = pointer.getType()->getPointeeType();
  return type.isNull() ? "void" : type.getCanonicalType().getUnqualifiedType().getAsString();
}

/// Before it was cast to `void *`.
const Expr& originOf(const Expr& pointer) {
  const auto* cast = dyn_cast<CastExpr>(pointer.IgnoreParens());
  const bool losesType =
      cast != nullptr && cast->getType()->isVoidPointerType() && cast->getCastKind() != CK_LValueToRValue;
  return losesType ? originOf(*cast->getSubExpr()) : pointer;
}

/// The field that an lvalue is, or is an element of.
const MemberExpr* fieldIn(const Expr& place) {
  const Expr* inner = place.IgnoreParenImpCasts();
  const auto* element = dyn_cast<ArraySubscriptExpr>(inner);
  const bool isInArray = element != nullptr && element->getBase()->IgnoreParenImpCasts()->getType()->isArrayType();
  return isInArray ? fieldIn(*element->getBase()) : dyn_cast<MemberExpr>(inner);
}

bool pointsToRecord(const Expr& pointer) {
  return pointer.getType()->isPointerType() &&
         pointer.getType()->getPointeeType()->getBaseElementTypeUnsafe()->isRecordType();
}

/// Fields go by their names alone, which holds across translation units and can only merge too many.
class FieldTypes {
 public:
  void note(const Stmt& node) {
    if (const auto* cast = dyn_cast<CastExpr>(&node)) noteCast(*cast);
    if (const auto* list = dyn_cast<InitListExpr>(&node)) noteList(*list);
    if (const auto* call = dyn_cast<CallExpr>(&node)) noteCopy(*call);
    const auto* assignment = dyn_cast<BinaryOperator>(&node);
    if (assignment != nullptr && assignment->getOpcode() == BO_Assign) {
      if (const MemberExpr* field = fieldIn(*assignment->getLHS()); field != nullptr && known_.insert(field).second)
        noteStore(nameOf(*field->getMemberDecl()), *assignment->getRHS());
    }
    // Any use but a plain read or assignment may let other code write the field.
    if (const auto* field = dyn_cast<MemberExpr>(&node); field != nullptr && !known_.contains(field))
      stored_[nameOf(*field->getMemberDecl())].insert("void");
  }

  bool areKept() {
    const auto isAsStored = [&](const auto& read) { return stored_[read.first] == std::set{read.second}; };
    return isTraceable_ && std::ranges::all_of(read_, isAsStored);
  }

 private:
  void noteStore(const std::string& field, const Expr& value) {
    const Expr& origin = originOf(value);
    if (const auto* choice = dyn_cast<ConditionalOperator>(origin.IgnoreParens())) {
      noteStore(field, *choice->getTrueExpr());
      return noteStore(field, *choice->getFalseExpr());
    }
    const bool isNull = isa<IntegerLiteral, ImplicitValueInitExpr>(origin.IgnoreParens());
    if (!isNull) stored_[field].insert(pointeeOf(origin));
  }

  void noteCast(const CastExpr& cast) {
    const Expr& operand = *cast.getSubExpr();
    if (cast.getCastKind() == CK_LValueToRValue) known_.insert(fieldIn(operand));
    if (cast.getCastKind() != CK_BitCast || cast.getType()->isVoidPointerType()) return;
    if (!operand.getType()->isVoidPointerType()) {
      // One struct that is read as another has its fields under other names, and so has one behind a pointer.
      const auto mayHoldFields = [](const Expr& pointer) {
        QualType type = pointer.getType();
        while (type->isPointerType()) type = type->getPointeeType();
        return type->getBaseElementTypeUnsafe()->isRecordType();
      };
      if (mayHoldFields(cast) && mayHoldFields(operand) && pointeeOf(cast) != pointeeOf(operand)) isTraceable_ = false;
    } else if (const MemberExpr* field = fieldIn(operand)) {
      read_.emplace(nameOf(*field->getMemberDecl()), pointeeOf(cast));
    } else {
      isTraceable_ = false;
    }
  }

  void noteList(const InitListExpr& list) {
    const RecordDecl* record = list.getType()->getAsRecordDecl();
    if (record == nullptr) return;
    unsigned next = 0;
    for (const FieldDecl* field : record->fields()) {
      if (!field->isUnnamedBitField() && next < list.getNumInits()) noteStore(nameOf(*field), *list.getInit(next++));
    }
  }

  void noteCopy(const CallExpr& call) {
    const std::string name = call.getDirectCallee() != nullptr ? nameOf(*call.getDirectCallee()) : "";
    if (call.getNumArgs() != 3 || !(name.ends_with("memcpy") || name.ends_with("memmove"))) return;
    const Expr& to = originOf(*call.getArg(0));
    if (pointsToRecord(to) && pointeeOf(to) != pointeeOf(originOf(*call.getArg(1)))) isTraceable_ = false;
  }

  std::map<std::string, std::set<std::string>> stored_;
  std::set<std::pair<std::string, std::string>> read_;
  /// The uses that their parents have accounted for.
  std::set<const MemberExpr*> known_;
  bool isTraceable_ = true;
};

}  // namespace

bool fieldsKeepTheirTypes(const std::vector<const ValueDecl*>& definitions) {
  FieldTypes types;
  for (const ValueDecl* decl : definitions) {
    const auto* variable = dyn_cast<VarDecl>(decl);
    forEachNode(variable != nullptr ? variable->getInit() : decl->getBody(), [&](const Stmt& node) {
      types.note(node);
      return true;
    });
  }
  return types.areKept();
}

}  // namespace tecs::frontend

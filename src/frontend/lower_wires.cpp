// Lowers the large wires that `-debug` keeps in a context.

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>
#include <clang/Basic/SourceManager.h>

#include <algorithm>

#include "frontend/lowering.h"

namespace tecs::frontend {

using namespace clang;

namespace {

// Smaller wires cost little, and stay in the context.
constexpr int64_t kLeastBytes = 256;

/// The field, if `expr` is one or its address.
const FieldDecl* wholeFieldOf(const Expr* expr) {
  expr = expr->IgnoreParenCasts();
  if (const auto* address = dyn_cast<UnaryOperator>(expr); address != nullptr && address->getOpcode() == UO_AddrOf)
    expr = address->getSubExpr()->IgnoreParens();
  const auto* member = dyn_cast<MemberExpr>(expr);
  return member != nullptr ? dyn_cast<FieldDecl>(member->getMemberDecl()) : nullptr;
}

/// How one function uses fields, in the order of its text.
class FieldUses {
 public:
  explicit FieldUses(const FunctionDecl& function) : context_(function.getASTContext()) {
    walk(function.getBody(), Access::Any);
  }

  /// The field of which `copy` is only ever a copy, so that both can have the same cells. Null if there is none.
  const FieldDecl* originalOf(const FieldDecl& copy) const {
    const auto first = std::ranges::find(uses_, &copy, &Use::field);
    if (hasJumps_ || first == uses_.end() || first->source == nullptr) return nullptr;
    const auto changesEither = [&](const Use& use) {
      return use.access != Access::Read && (use.field == &copy || use.field == first->source);
    };
    if (std::any_of(first + 1, uses_.end(), changesEither)) return nullptr;
    return first->source;
  }

  bool isOnlyWritten(const FieldDecl& field) const {
    return std::ranges::all_of(uses_,
                               [&](const Use& use) { return use.field != &field || use.access == Access::Write; });
  }

 private:
  enum class Access : uint8_t { Read, Write, Any };
  struct Use {
    const FieldDecl* field;
    Access access = Access::Any;
    /// If it copies another field over all of this one, outside every loop.
    const FieldDecl* source = nullptr;
  };

  /// Whether `call` was a copy of a whole field.
  bool noteCopy(const CallExpr& call) {
    const FieldDecl* to = wholeFieldOf(call.getArg(0));
    const FieldDecl* from = wholeFieldOf(call.getArg(1));
    Expr::EvalResult bytes;
    if (to == nullptr || from == nullptr || to == from || to->getParent() != from->getParent() || loops_ != 0 ||
        !context_.hasSameType(to->getType(), from->getType()) || !call.getArg(2)->EvaluateAsInt(bytes, context_) ||
        bytes.Val.getInt() != context_.getTypeSizeInChars(to->getType()).getQuantity())
      return false;
    uses_.push_back({from, Access::Read});
    uses_.push_back({to, Access::Write, from});
    return true;
  }

  void walk(const Stmt* stmt, Access access) {
    if (stmt == nullptr) return;
    hasJumps_ = hasJumps_ || isa<GotoStmt>(stmt);
    const auto* call = dyn_cast<CallExpr>(stmt);
    if (call != nullptr && call->getDirectCallee() != nullptr && nameOf(*call->getDirectCallee()).ends_with("memcpy") &&
        call->getNumArgs() == 3) {
      if (noteCopy(*call)) return;
      walk(call->getArg(1), Access::Read);
      return walk(call->getArg(0), Access::Write);
    }
    if (const auto* assignment = dyn_cast<BinaryOperator>(stmt);
        assignment != nullptr && assignment->getOpcode() == BO_Assign) {
      walk(assignment->getRHS(), Access::Any);
      return walk(assignment->getLHS(), Access::Write);
    }

    if (const auto* member = dyn_cast<MemberExpr>(stmt))
      uses_.push_back({dyn_cast<FieldDecl>(member->getMemberDecl()), access});
    const auto* cast = dyn_cast<CastExpr>(stmt);
    const auto* unary = dyn_cast<UnaryOperator>(stmt);
    const bool namesAPart = isa<MemberExpr, ArraySubscriptExpr, ParenExpr, CastExpr>(stmt) ||
                            (unary != nullptr && unary->getOpcode() == UO_AddrOf);
    if (!namesAPart) access = Access::Any;
    if (cast != nullptr && cast->getCastKind() == CK_LValueToRValue) access = Access::Read;
    const unsigned loop = isa<ForStmt, WhileStmt, DoStmt>(stmt) ? 1 : 0;
    loops_ += loop;
    for (const Stmt* child : stmt->children()) walk(child, access);
    loops_ -= loop;
  }

  const ASTContext& context_;
  std::vector<Use> uses_;
  unsigned loops_ = 0;
  bool hasJumps_ = false;
};

}  // namespace

bool Lowering::isLooseWire(const FieldDecl& decl) {
  const QualType type = decl.getType();
  if (!options_.isDebugWire || !(type->isConstantArrayType() || type->isRecordType()) ||
      decl.getASTContext().getTypeSizeInChars(type).getQuantity() < kLeastBytes)
    return false;
  const SourceManager& sources = decl.getASTContext().getSourceManager();
  const SourceLocation at = sources.getFileLoc(decl.getLocation());
  return options_.isDebugWire(sources.getFilename(at).str(), sources.getFileOffset(at));
}

ir::VariableId Lowering::cellsOfWire(const FieldDecl& decl, SourceLocation at) {
  const FieldUses uses(*frame_.decl);
  const FieldDecl* original = &decl;
  for (const FieldDecl* source = &decl; source != nullptr && isLooseWire(*source); source = uses.originalOf(*source))
    original = source;
  // What nothing reads, as in an init, can all go to one place.
  if (uses.isOnlyWritten(*original)) original = nullptr;

  const ir::TypeId type = storedTypeOf(decl.getType(), at);
  const auto [cells, isNew] = frame_.wireCells.try_emplace({original, type});
  if (isNew) {
    cells->second = program_.add(ir::Variable{.name = std::string(program_.naming.portBundles.back()),
                                              .type = type,
                                              .storage = ir::Storage::Scratch,
                                              .function = frame_.id,
                                              .location = locate(at)});
  }
  return cells->second;
}

/// The variable goes by the name of the context, and a struct around its cells by that of the wire. So an objective's
/// text is what it would be for a field.
Lowering::Place Lowering::wire(const FieldDecl& decl, SourceLocation at) {
  if (frame_.decl == nullptr)
    refuse(at, "the address of a -debug wire is no constant here; generate the code without -debug");
  const ir::TypeId type = typeOf(decl.getType(), at);
  if (!frame_.wires.contains(&decl)) {
    const ir::VariableId cells = cellsOfWire(decl, at);
    const std::string name = decl.getNameAsString();
    program_.types.push_back(
        {.kind = ir::TypeKind::Struct, .cells = program_.types[type].cells, .fields = {{name, name, type, 0}}});
    const auto around = static_cast<ir::TypeId>(program_.types.size() - 1);
    frame_.wires[&decl] = program_.add(ir::Expr{.op = ir::Op::Variable, .type = around, .value = cells});
  }
  return {build_.member(frame_.wires.at(&decl), 0, type), decl.getType()};
}

}  // namespace tecs::frontend

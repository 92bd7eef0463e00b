#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Decl.h>
#include <clang/AST/Expr.h>
#include <clang/Basic/SourceManager.h>

#include <unordered_map>

#include "frontend/code.h"

namespace clang {
class ASTUnit;
}

namespace tecs::frontend {

struct Position {
  std::string file;
  unsigned line = 0;
  unsigned column = 0;
};

/// Where the user wrote it: for a macro's own text, where the macro is used.
Position positionOf(const clang::ASTContext& context, clang::SourceLocation location);
/// As the user wrote it, even for `main`.
std::string nameOf(const clang::NamedDecl& decl);

/// Translation units, linked by name.
class Code::Units {
 public:
  explicit Units(std::vector<std::string> flags);
  ~Units();

  std::unique_ptr<clang::ASTUnit> parse(const std::filesystem::path& path, const std::string& text) const;
  /// With the macros expanded, and without the text of system headers.
  std::string preprocess(const std::filesystem::path& path, const std::string& text) const;
  void add(std::unique_ptr<clang::ASTUnit> unit);

  /// The definition in the declaration's own unit, else in `preferred`, else in the first unit that
  /// has one. Null if none has.
  const clang::FunctionDecl* definitionOf(const clang::FunctionDecl& decl,
                                          const clang::ASTContext* preferred = nullptr) const;
  const clang::VarDecl* definitionOf(const clang::VarDecl& decl, const clang::ASTContext* preferred = nullptr) const;
  /// A definition if there is one, else a declaration.
  const clang::FunctionDecl* findFunction(const std::string& name) const;
  const clang::VarDecl* findVariable(const std::string& name) const;

  const std::vector<std::string>& functionNames() const { return functionNames_; }
  const std::vector<std::string>& variableNames() const { return variableNames_; }
  /// The functions whose address is taken anywhere.
  const std::vector<const clang::FunctionDecl*>& pointedTo() const { return pointedTo_; }

 private:
  std::vector<std::string> flags_;
  std::vector<std::unique_ptr<clang::ASTUnit>> units_;
  std::unordered_map<std::string, const clang::FunctionDecl*> functions_;
  std::unordered_map<std::string, const clang::VarDecl*> variables_;
  std::vector<std::string> functionNames_;
  std::vector<std::string> variableNames_;
  std::vector<const clang::FunctionDecl*> pointedTo_;
};

/// What functions take, call and write, worked out on demand.
class Code::Inventory {
 public:
  explicit Inventory(Units& units) : units_(units) {}

  const FunctionInfo* function(const std::string& name);
  const GlobalInfo* global(const std::string& name);
  /// To call when a unit has been added, which may define what was only declared.
  void forget() {
    functions_.clear();
    globals_.clear();
  }

 private:
  void scan(const clang::Stmt* stmt, const clang::FunctionDecl& owner, unsigned repeats, FunctionInfo& info);
  void scanCall(const clang::CallExpr& call, const clang::FunctionDecl& owner, unsigned repeats, FunctionInfo& info);

  Units& units_;
  std::map<std::string, FunctionInfo> functions_;
  std::map<std::string, GlobalInfo> globals_;
};

/// The variable that an lvalue lies in, or that a pointer comes from.
const clang::VarDecl* baseVariableOf(const clang::Expr* expr);

template <class Visit>
void forEachNode(const clang::Stmt* stmt, Visit&& visit) {
  if (stmt == nullptr || !visit(*stmt)) return;
  for (const clang::Stmt* child : stmt->children()) forEachNode(child, visit);
}

}  // namespace tecs::frontend

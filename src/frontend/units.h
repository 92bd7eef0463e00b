#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Decl.h>
#include <clang/AST/Expr.h>
#include <clang/Basic/SourceManager.h>

#include "frontend/code.h"
#include "frontend/linker.h"

namespace clang {
class ASTUnit;
}

namespace tecs::frontend {

/// The files that tecs writes around the user's.
constexpr std::string_view kHarnessFile = "tecs-harness.c";
constexpr std::string_view kJoinedFile = "tecs-joined.c";

/// Of statements and expressions.
constexpr unsigned kDeepestNesting = 4000;

struct Position {
  std::string file;
  unsigned line = 0;
  unsigned column = 0;
};

/// Where the user wrote it: for a macro's own text, where the macro is used.
Position positionOf(const clang::ASTContext& context, clang::SourceLocation location);
/// As the user wrote it, even for `main`.
std::string nameOf(const clang::NamedDecl& decl);

/// An attribute or a pragma that Clang does not know, and so leaves out of its tree.
struct Remark {
  /// In lower case, and without underscores around it.
  std::string word;
  /// What follows on its line.
  std::string rest;
  Position position;
};

/// Translation units, linked as Linker says.
class Code::Units {
 public:
  explicit Units(Setup setup);
  ~Units();

  std::unique_ptr<clang::ASTUnit> parse(const std::filesystem::path& path, const std::string& text) const;
  /// With the macros expanded, and with the #include of each system header in place of its text.
  std::string preprocess(const std::filesystem::path& path, const std::string& text) const;
  /// Parses `plain`, which preprocess() made of `text`.
  std::unique_ptr<clang::ASTUnit> parsePreprocessed(const std::filesystem::path& path, const std::string& plain,
                                                    const std::string& text) const;
  void abridge(const std::filesystem::path& file, Abridged abridged);
  void add(std::unique_ptr<clang::ASTUnit> unit);
  void chooseRoot(const std::string& function, bool mayBeCopied);

  const Linker& linker() const { return linker_; }
  /// The definition that is linked, with the harness `preferred` if there is one. Null if there is none.
  const clang::FunctionDecl* definitionOf(const clang::FunctionDecl& decl,
                                          const clang::ASTContext* preferred = nullptr) const;
  const clang::VarDecl* definitionOf(const clang::VarDecl& decl, const clang::ASTContext* preferred = nullptr) const;
  /// The name under which the inventory has a function or a global.
  std::string keyOf(const clang::ValueDecl& decl) const { return linker_.keyOf(decl); }
  /// The same for all declarations of one function or global, in any unit and in the harness, and for no other.
  std::string identityOf(const clang::ValueDecl& decl) const;
  /// By key: a definition if there is one, else a declaration.
  const clang::FunctionDecl* findFunction(const std::string& key) const;
  const clang::VarDecl* findVariable(const std::string& key) const;

  std::vector<std::string> functionNames() const { return linker_.keys(Linker::kFunction); }
  std::vector<std::string> variableNames() const { return linker_.keys(Linker::kVariable); }
  /// The functions whose address is taken anywhere, but for definitions that another replaces.
  const std::vector<const clang::FunctionDecl*>& pointedTo() const;
  /// The functions with a body and the variables with an initializer, of all units.
  std::vector<const clang::ValueDecl*> definitions() const;
  const std::vector<const clang::FunctionDecl*>& constructors() const { return constructors_; }
  const std::vector<Remark>& remarksIn(const std::string& file) const { return remarks_[file]; }
  /// One for each translation unit.
  std::vector<const clang::ASTContext*> contexts() const;

 private:
  std::vector<std::string> flagsFor(const std::filesystem::path& path, const std::string& text) const;
  std::unique_ptr<clang::ASTUnit> parseWith(const std::vector<std::string>& flags, const std::filesystem::path& path,
                                            const std::string& text) const;

  Setup setup_;
  Linker linker_;
  /// Paths with the texts that stand for them. The units point into these.
  std::vector<std::pair<std::string, std::string>> abridgedFiles_;
  std::vector<std::string> abridgedConstants_;
  std::vector<std::unique_ptr<clang::ASTUnit>> units_;
  /// Each with the definition that takes its address.
  std::vector<std::pair<const clang::FunctionDecl*, const clang::ValueDecl*>> addresses_;
  mutable std::optional<std::vector<const clang::FunctionDecl*>> pointedTo_;
  std::vector<const clang::FunctionDecl*> constructors_;
  /// By file.
  mutable std::map<std::string, std::vector<Remark>> remarks_;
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
  void noteWrite(const clang::Expr* target, bool throughPointer, const clang::FunctionDecl& owner, FunctionInfo& info);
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

#pragma once

#include <clang/AST/Decl.h>

#include <array>
#include <unordered_map>

#include "frontend/code.h"

namespace tecs::frontend {

/// The C file whose translation unit holds a declaration. A file that tecs wrote around others does not count.
std::string unitOf(const clang::Decl& decl);

/// Says which definition a name stands for, by a linker's rules. A folder may hold files that are never linked
/// together, so where two strong definitions meet, the file that is surely in the program has its way.
class Linker {
 public:
  enum Kind : uint8_t { kFunction, kVariable };

  explicit Linker(std::function<Standing(const std::filesystem::path&)> standingOf)
      : standingOf_(std::move(standingOf)) {}

  void add(const clang::ASTContext& context);
  /// See Code::chooseRoot.
  void chooseRoot(const std::string& function, bool mayBeCopied);

  /// What `harness` defines replaces all else, and its copy stands for a file that it includes. Null if nothing
  /// defines it.
  const clang::ValueDecl* definitionOf(const clang::ValueDecl& decl, const clang::ASTContext* harness) const;
  /// Whether another definition of its name is the one that is linked.
  bool isReplaced(const clang::ValueDecl& definition) const;
  /// Whether it is static, or inline without an external definition.
  bool belongsToItsUnit(const clang::ValueDecl& decl) const;
  /// The C file that such a declaration belongs to. One that is both compiled and included by another is in a program
  /// only once, so its statics are the same in both.
  std::string ownerOf(const clang::ValueDecl& decl) const;
  /// Whether a definition in a file that has not been read could change what this key stands for.
  bool mayBeReplaced(const std::string& key) const;

  /// The names that have a weak or a tentative definition.
  const std::set<std::string>& weakNames() const { return weak_; }

  /// Its name, unless that stands for something else. Then the file comes first, as in `aux.c:react`.
  std::string keyOf(const clang::ValueDecl& decl) const;
  /// A definition if there is one, else a declaration. Null if no unit declares it.
  const clang::ValueDecl* find(Kind kind, const std::string& key) const;
  /// Of the user's functions that have a body, or of the variables that are not constant, in the order of the units.
  std::vector<std::string> keys(Kind kind) const;

  /// What a real linker needs for a program that uses these declarations. Throws InputError if the program depends
  /// on which of two files is linked.
  Links link(llvm::ArrayRef<const clang::ValueDecl*> used, const clang::ASTContext& harness) const;

 private:
  enum class Strength : uint8_t { Weak, Tentative, Strong };
  struct Definition {
    const clang::ValueDecl* decl = nullptr;
    std::string unit;
    Strength strength = Strength::Strong;
    Standing standing = Standing::Found;
  };
  struct Name {
    std::vector<Definition> external;
    /// Static and inline ones.
    std::vector<Definition> internal;
    /// The first with external linkage.
    const clang::ValueDecl* declaration = nullptr;
    bool isListed = false;
  };

  void enter(const clang::ValueDecl& decl);
  const Name* nameFor(const clang::ValueDecl& decl) const;
  Standing standingOf(const Definition& definition) const;
  const Definition* winnerOf(const Name& name) const;
  /// The static that the bare name stands for, if it stands for one.
  const Definition* staticOwnerOf(const Name& name) const;
  std::string keyOf(const Name& name, const std::string& text, const std::string& owner) const;
  void checkRivals(const Name& name, Links& links) const;
  void checkIncludedFiles(const Links& links) const;
  void weakenLosers(const clang::ASTContext& harness, Links& links) const;

  std::function<Standing(const std::filesystem::path&)> standingOf_;
  std::array<std::unordered_map<std::string, Name>, 2> names_;
  std::array<std::vector<std::string>, 2> order_;
  /// The names that have more than one definition.
  std::set<std::pair<Kind, std::string>> contested_;
  std::set<std::string> weak_;
  /// The C files of which two units have a strong definition, each with those units.
  std::map<std::string, std::set<std::string>> includedFiles_;
  std::string rootUnit_;
  /// Those that define the root: its own, and any that holds a copy.
  std::set<std::string> rootUnits_;
};

}  // namespace tecs::frontend

#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>
#include <llvm/ADT/StringExtras.h>

#include <unordered_map>

#include "glue.h"

namespace checker {

/// One unit of the user's code as Clang reads it without the marks, with the expression that each encloses.
struct Tree {
  clang::ASTContext& context;
  std::unordered_map<int, const clang::Expr*> marked;
  std::unordered_map<const clang::Stmt*, int> marks;
  std::unordered_map<const clang::Stmt*, const clang::Stmt*> parents;
  std::unordered_map<const clang::Stmt*, const clang::FunctionDecl*> functions;
  /// By a variable or a field, and the end of an assignment to it: the value that it is assigned.
  std::map<std::pair<const clang::Decl*, clang::SourceLocation>, const clang::Expr*> assigned;
  /// The other way round. Null for what is no variable or field.
  std::unordered_map<const clang::Stmt*, const clang::Decl*> targets;
  /// By file and line: the last line of a macro's use that starts there and is written out.
  std::map<std::pair<clang::FileID, unsigned>, unsigned> macroEnds;
};

/// The variable or the field that an expression is, else null.
const clang::Decl* variableOf(const clang::Expr& expr);

/// Checks that the marks in `tree` stand where the report says, and mean what it says, and adds their meaning to
/// `glue`. Settles an event for which that is not so.
void interpretMarks(const Tree& tree, Certificate& certificate, Glue& glue);

/// A part of an objective's text: words, an expression or a number.
struct Piece {
  std::string words;
  const clang::Expr* expr = nullptr;
  std::optional<int64_t> number;
};
/// Throws unless the text is these pieces, give or take parentheses, casts and the names of temporaries.
void requireWording(const Tree& tree, const std::string& text, const std::vector<Piece>& pieces);

}  // namespace checker

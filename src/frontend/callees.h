#pragma once

#include <map>
#include <set>

#include "frontend/units.h"

namespace tecs::frontend {

/// Which functions each pointer may hold, whatever the order of statements. A field is one pointer for all structs
/// that have it, and an array is one for all its elements. It may miss a function that comes by way of a cast or a
/// pointer to a pointer, so a call has to give up on any that it does not expect.
class Callees {
 public:
  /// `definitions` are the functions and variables of the whole program.
  Callees(const Code::Units& units, const std::vector<const clang::ValueDecl*>& definitions);

  bool mayBe(const clang::Expr& pointer, const clang::FunctionDecl& function) const;

 private:
  /// The name of a function, a variable, a field, a parameter or a result.
  using Holder = std::string;

  Holder holderOf(const clang::ValueDecl& decl) const;
  std::set<Holder> sourcesOf(const clang::Expr* expr) const;
  void flow(const clang::Expr* from, const Holder& to);
  void add(const clang::Stmt& node, const clang::ValueDecl& owner);

  const Code::Units& units_;
  /// For each holder, those that it is assigned from.
  std::map<Holder, std::set<Holder>> sources_;
};

}  // namespace tecs::frontend

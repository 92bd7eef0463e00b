#pragma once

#include "symbolic/arithmetic.h"
#include "symbolic/places.h"

namespace tecs::symbolic {

/// Turns the expressions of a program into terms over the current memory.
class Expressions {
 public:
  Expressions(const ir::Program& program, logic::Terms& terms, Path& path, Places& places)
      : program_(program), terms_(terms), path_(path), places_(places), arithmetic_(terms, path) {}

  logic::Term value(ir::ExprId id);
  logic::Term truth(ir::ExprId id);
  Choice place(ir::ExprId id);

 private:
  const ir::Location& locationOf(const ir::Expr& expr) const {
    return expr.location.file != ir::kNone ? expr.location : path_.statement();
  }
  logic::Term index(ir::ExprId id);
  /// The value or truth of an operand that is evaluated only if `condition` holds.
  logic::Term lazily(logic::Term condition, ir::ExprId id, bool asTruth);

  const ir::Program& program_;
  logic::Terms& terms_;
  Path& path_;
  Places& places_;
  Arithmetic arithmetic_;
};

}  // namespace tecs::symbolic

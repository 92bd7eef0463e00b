#include "coverage/site.h"

namespace tecs::coverage {

ir::Address addressOf(const ir::Program& program, ir::ExprId place) {
  const ir::Expr& expr = program.exprs[place];
  return expr.op == ir::Op::Variable ? program.variables[expr.value].address : addressOf(program, expr.a) + expr.value;
}

}  // namespace tecs::coverage

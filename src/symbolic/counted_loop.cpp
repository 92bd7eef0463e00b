#include "symbolic/counted_loop.h"

#include <algorithm>

#include "ir/builder.h"

namespace tecs::symbolic {

std::optional<CountedLoop> countedLoopOf(const ir::Program& program, const ir::Body& body) {
  if (body.empty() || body.back().kind != ir::StmtKind::Assign) return std::nullopt;
  const auto plain = [&](ir::ExprId id) { return program.exprs[ir::withoutConversions(program, id)]; };
  const ir::Expr& place = program.exprs[body.back().place];
  const ir::Expr sum = plain(body.back().value);
  if (place.op != ir::Op::Variable || sum.op != ir::Op::Add) return std::nullopt;

  const auto isCounter = [&](ir::ExprId id) {
    return program.exprs[id].op == ir::Op::Variable && program.exprs[id].value == place.value;
  };
  const auto readsCounter = [&](ir::ExprId id) { return plain(id).op == ir::Op::Load && isCounter(plain(id).a); };
  const ir::Expr& step = program.exprs[sum.b];
  unsigned writes = 0;
  ir::forEachStmt(body,
                  [&](const ir::Stmt& stmt) { writes += stmt.place != ir::kNone && isCounter(stmt.place) ? 1 : 0; });
  if (writes != 1 || !readsCounter(sum.a) || step.op != ir::Op::Constant || step.value != 1) return std::nullopt;

  CountedLoop loop{program.variables[place.value].address};
  const auto test = std::ranges::find(body, ir::Origin::LoopTest, &ir::Stmt::origin);
  const bool isNumber = program.types[program.variables[place.value].type].kind == ir::TypeKind::Integer;
  if (!isNumber || test == body.end() || test->kind != ir::StmtKind::If) return loop;
  const ir::Expr comparison = plain(test->value);
  if (comparison.op == ir::Op::Less && readsCounter(comparison.a) && plain(comparison.b).op == ir::Op::Constant)
    loop.end = static_cast<int64_t>(plain(comparison.b).value);
  return loop;
}

}  // namespace tecs::symbolic

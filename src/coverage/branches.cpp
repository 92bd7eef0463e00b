#include "coverage/instrumenter.h"
#include "ir/spelling.h"

namespace tecs::coverage {
namespace {

std::string outcomeOf(const ir::Program& program, const ir::Stmt& stmt, const ir::Arm& arm) {
  if (stmt.kind == ir::StmtKind::If) return &arm == stmt.arms.data() ? "true" : "false";
  if (&arm == &stmt.arms.back()) return arm.implicit ? "none of the cases" : "none of the cases (default)";
  const ir::Expr& operand = program.exprs[ir::withoutConversions(program, stmt.value)];
  const bool named = operand.type != ir::kNone && program.types[operand.type].kind == ir::TypeKind::Enum;
  std::string values;
  for (const ir::Word value : arm.values) {
    values += (values.empty() ? "" : " or ") +
              ir::spellValue(named ? program.types[operand.type] : ir::Type{.scalar = program.exprs[stmt.value].scalar},
                             value);
  }
  return values;
}

Site siteOf(ir::ProbeId probe, const ir::Stmt& stmt, const ir::Arm& arm) {
  if (stmt.kind == ir::StmtKind::If)
    return {probe, &arm == stmt.arms.data() ? Site::When::True : Site::When::False, stmt.value};
  if (&arm != &stmt.arms.back()) return {probe, Site::When::Among, stmt.value, arm.values};
  Site site{probe, Site::When::NotAmong, stmt.value};
  for (const ir::Arm& other : stmt.arms) site.cases.insert(site.cases.end(), other.values.begin(), other.values.end());
  return site;
}

}  // namespace

void addBranches(Instrumenter& in, ir::FunctionId function) {
  ir::forEachStmt(in.program.functions[function].body, [&](const ir::Stmt& stmt) {
    if ((stmt.kind != ir::StmtKind::If && stmt.kind != ir::StmtKind::Switch) || stmt.origin == ir::Origin::MadeUp)
      return;
    const std::string subject = ir::spell(in.program, stmt.value);
    for (const ir::Arm& arm : stmt.arms) {
      const ir::ProbeId probe = in.add({.kind = Criterion::Branch,
                                        .function = function,
                                        .location = stmt.location,
                                        .text = subject + " is " + outcomeOf(in.program, stmt, arm)});
      in.atStartOf(arm).push_back(ir::makeProbe(probe));
      in.result.branchProbes.push_back(probe);
      in.result.sites.push_back(siteOf(probe, stmt, arm));
    }
  });
}

}  // namespace tecs::coverage

#include <fmt/format.h>

#include "coverage/formula_compiler.h"
#include "ir/spelling.h"
#include "support/error.h"

namespace tecs::coverage {
namespace {

ir::ExprId compiled(FormulaCompiler& compiler, const std::string& text, bool isAssumption) {
  try {
    return compiler.compile(parseFormula(text), isAssumption);
  } catch (const FormulaError& error) {
    throw InputError(fmt::format("{}, column {}: {}\n  {}\n  {:>{}}", isAssumption ? "--assume" : "--property",
                                 error.column + 1, error.message, text, '^', error.column + 1));
  }
}

ir::Stmt violationProbe(Instrumenter& in, std::string text, const ir::Location& location, ir::ExprId holds) {
  in.result.properties.push_back({std::move(text), location, in.program.probeCount++});
  return ir::makeProbe(in.result.properties.back().violation, in.build.apply(ir::Op::Not, holds));
}

/// `violations` has the probes of the function's asserts, in order, if another copy of it has come before.
void addThoseInCode(Instrumenter& in, ir::Body& body, std::vector<ir::ProbeId>& violations) {
  size_t asserts = 0;
  ir::forEachStmt(body, [&](ir::Stmt& stmt) {
    if (stmt.kind != ir::StmtKind::Assert && stmt.kind != ir::StmtKind::Assume) return;
    ir::ExprId condition = ir::withoutConversions(in.program, stmt.value);
    // The macros pass it as !!(condition).
    if (const ir::Expr outer = in.build[condition]; outer.op == ir::Op::Not && in.build[outer.a].op == ir::Op::Not)
      condition = in.build[outer.a].a;
    const std::string text = ir::spell(in.program, condition);
    if (stmt.kind == ir::StmtKind::Assert && asserts++ < violations.size())
      return in.before(stmt).push_back(ir::makeProbe(violations[asserts - 1], in.build.apply(ir::Op::Not, stmt.value)));
    if (stmt.kind == ir::StmtKind::Assert) {
      in.before(stmt).push_back(violationProbe(in, text, stmt.location, stmt.value));
      violations.push_back(in.result.properties.back().violation);
      in.result.sites.push_back({in.result.properties.back().violation, Site::When::False, stmt.value});
      return;
    }
    stmt.id = static_cast<uint32_t>(in.program.assumptions.size());
    in.program.assumptions.push_back(text);
  });
}

}  // namespace

void addRequirements(Instrumenter& in) {
  FormulaCompiler compiler(in);
  for (const std::string& text : in.request.assumptions) {
    in.prologue.push_back({.kind = ir::StmtKind::Assume,
                           .value = compiled(compiler, text, true),
                           .id = static_cast<uint32_t>(in.program.assumptions.size())});
    in.program.assumptions.push_back(text);
  }
  for (const std::string& text : in.request.properties)
    in.epilogue.push_back(violationProbe(in, text, {}, compiled(compiler, text, false)));
  in.epilogue.insert(in.epilogue.end(), compiler.updates().begin(), compiler.updates().end());
  // An assert that only init runs says nothing about any cycle.
  std::vector<bool> inCycle(in.program.functions.size());
  std::map<ir::FunctionId, std::vector<ir::ProbeId>> violations;
  std::vector<ir::FunctionId> pending{in.program.cycle};
  while (!pending.empty()) {
    const ir::FunctionId function = pending.back();
    pending.pop_back();
    const ir::FunctionId original = in.program.functions[function].original;
    addThoseInCode(in, in.program.functions[function].body, violations[original != ir::kNone ? original : function]);
    ir::forEachStmt(in.program.functions[function].body, [&](const ir::Stmt& stmt) {
      if (stmt.kind != ir::StmtKind::Call || inCycle[stmt.id]) return;
      inCycle[stmt.id] = true;
      pending.push_back(stmt.id);
    });
  }
}

}  // namespace tecs::coverage

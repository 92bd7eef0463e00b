#include "coverage/start_up.h"

#include "concrete/runner.h"
#include "ir/builder.h"
#include "ir/calls.h"

namespace tecs::coverage {

namespace {

bool startUpHasProbes(const ir::Program& program) {
  bool found = false;
  for (const ir::FunctionId function : ir::functionsRunBy(program, program.init)) {
    ir::forEachStmt(program.functions[function].body,
                    [&](const ir::Stmt& stmt) { found = found || stmt.kind == ir::StmtKind::Probe; });
  }
  return found;
}

}  // namespace

void creditStartUp(ir::Program& program) {
  if (!startUpHasProbes(program)) return;
  const concrete::Runner started(concrete::compile(program));
  ir::Body hits;
  for (const ir::ProbeId probe : started.hits()) hits.push_back(ir::makeProbe(probe));
  ir::Body& cycle = program.functions[program.cycle].body;
  cycle.insert(cycle.begin(), hits.begin(), hits.end());
}

}  // namespace tecs::coverage

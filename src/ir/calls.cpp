#include "ir/calls.h"

#include "ir/builder.h"

namespace tecs::ir {

std::set<FunctionId> functionsRunBy(const Program& program, FunctionId entry) {
  std::set<FunctionId> found{entry};
  for (std::vector<FunctionId> pending{entry}; !pending.empty();) {
    const FunctionId function = pending.back();
    pending.pop_back();
    forEachStmt(program.functions[function].body, [&](const Stmt& stmt) {
      if (stmt.kind == StmtKind::Call && found.insert(stmt.id).second) pending.push_back(stmt.id);
    });
  }
  return found;
}

}  // namespace tecs::ir

#pragma once

#include <unordered_map>

#include "coverage/objective.h"
#include "ir/builder.h"

namespace tecs::coverage {

/// Collects what the criteria add to a program. Statements are only inserted at the end, so every
/// criterion sees the code as the user wrote it.
class Instrumenter {
 public:
  Instrumenter(const project::Operator& op, const Request& request);

  const project::Operator& op;
  const Request& request;
  Instrumented result;
  ir::Program& program = result.program;
  ir::Builder build{program};

  /// A new probe, which is an objective if its criterion was asked for.
  ir::ProbeId add(Objective objective);
  /// Until the next call, add() is for this function. In a copy of a function, it gives the original's probes again.
  void enter(ir::FunctionId function);
  ir::Body& before(const ir::Stmt& stmt) { return before_[&stmt]; }
  ir::Body& after(const ir::Stmt& stmt) { return after_[&stmt]; }
  ir::Body& atStartOf(const ir::Arm& arm) { return atStart_[&arm]; }
  /// A place that holds, at the end of a cycle, the value of the machine's active state, or -1.
  ir::ExprId activeState(uint32_t machine);
  const std::map<uint32_t, ir::ExprId>& activeStates() const { return activeStates_; }

  /// Around the whole cycle.
  ir::Body prologue;
  ir::Body epilogue;

  Instrumented finish();

 private:
  void insertInto(ir::Body& body);

  std::unordered_map<const ir::Stmt*, ir::Body> before_;
  std::unordered_map<const ir::Stmt*, ir::Body> after_;
  std::unordered_map<const ir::Arm*, ir::Body> atStart_;
  std::map<uint32_t, ir::ExprId> activeStates_;
  /// By function: what add() was given, in order.
  std::map<ir::FunctionId, std::vector<std::pair<ir::ProbeId, std::string>>> added_;
  ir::FunctionId function_ = ir::kNone;
};

void addBranches(Instrumenter& in, ir::FunctionId function);
void addConditions(Instrumenter& in, ir::FunctionId function);
void addBoundaries(Instrumenter& in, ir::FunctionId function);
/// Where SCADE has instrumented the code for model coverage.
void addModelPoints(Instrumenter& in);
void addMachine(Instrumenter& in, uint32_t machine);
/// Assumptions and properties: the request's, and those in the code.
void addRequirements(Instrumenter& in);

}  // namespace tecs::coverage

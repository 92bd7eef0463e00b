#pragma once

#include "coverage/probed_decision.h"
#include "coverage/site.h"

namespace tecs::coverage {

/// A node of a Boolean expression, rebuilt through the temporaries that it was split into.
struct Logic {
  using Kind = ProbedDecision::Node::Kind;

  Kind kind = Kind::Condition;
  ir::ExprId expr = ir::kNone;
  /// The statement that evaluates it.
  const ir::Stmt* stmt = nullptr;
  /// The second operand is evaluated only if the first leaves the result open.
  bool isLazy = false;
  std::vector<Logic> operands;
  /// Of a Condition.
  std::string text;
  /// What the operator above it reads, and the temporaries by which its value gets there.
  ir::ExprId used = ir::kNone;
  std::vector<Site::Wire> wires;
};

struct Decision {
  Logic root;
  ir::Location location;
  std::string text;
  /// It is evaluated only if each of these is true, or false: it stands inside an operand of && or ||.
  std::vector<std::pair<ir::ExprId, bool>> guards;
};

std::vector<Decision> findDecisions(const ir::Program& program, ir::FunctionId function);

template <class Visit>
void forEachCondition(const Logic& logic, Visit&& visit) {
  if (logic.kind == Logic::Kind::Condition) visit(logic);
  for (const Logic& operand : logic.operands) forEachCondition(operand, visit);
}

/// Such as "a > 3 is true and decides (a > 3) & b", or without the decision if it has one condition.
std::string describeCondition(const Decision& decision, const Logic& condition, bool value);

}  // namespace tecs::coverage

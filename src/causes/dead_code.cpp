#include "causes/dead_code.h"

#include <algorithm>

#include "ir/builder.h"

namespace tecs::causes {
namespace {

using coverage::ProbedDecision;
using ir::Op;
using ir::StmtKind;
using Kind = ProbedDecision::Node::Kind;

void dropLiveProbes(const DeadCode& dead, ir::Body& body) {
  for (ir::Stmt& stmt : body) {
    for (ir::Arm& arm : stmt.arms) dropLiveProbes(dead, arm.body);
  }
  std::erase_if(body, [&](const ir::Stmt& stmt) {
    if (stmt.kind == StmtKind::Probe) return dead.objectiveAt(stmt) == ir::kNone;
    return stmt.kind == StmtKind::If && stmt.arms[0].body.empty() && stmt.arms[1].body.empty();
  });
}

/// An objective which shows that a node never has this value while nothing masks it, or kNone.
uint32_t proofAgainst(const DeadCode& dead, const ProbedDecision& decision, const ProbedDecision::Node& node,
                      bool value) {
  if (node.isCondition()) return dead.objectiveOfProbe[node.probe(value)];
  if (node.kind == Kind::Not) return proofAgainst(dead, decision, decision.nodes[node.operands[0]], !value);
  if (node.kind != Kind::And && node.kind != Kind::Or) return ir::kNone;
  const uint32_t first = proofAgainst(dead, decision, decision.nodes[node.operands[0]], value);
  const uint32_t second = proofAgainst(dead, decision, decision.nodes[node.operands[1]], value);
  // Where the value needs both operands, each of them decides. Else two that have it at once mask each other.
  if (value == (node.kind == Kind::And)) return std::min(first, second);
  return node.isLazy && second != ir::kNone ? first : ir::kNone;
}

/// Of the probes that are hit where `node` decides with this value.
void addNeeds(const ProbedDecision& decision, const ProbedDecision::Node& node, bool value,
              const std::vector<std::pair<ir::ExprId, bool>>& needs, DeadCode& dead) {
  if (node.isCondition() && dead.objectiveOfProbe[node.probe(value)] != ir::kNone)
    dead.needs[node.probe(value)] = needs;
  if (node.kind == Kind::Not) addNeeds(decision, decision.nodes[node.operands[0]], !value, needs, dead);
  if (node.kind != Kind::And && node.kind != Kind::Or) return;
  const ProbedDecision::Node& right = decision.nodes[node.operands[1]];
  addNeeds(decision, right, value, needs, dead);
  std::vector<std::pair<ir::ExprId, bool>> ofLeft = needs;
  if (node.isLazy && value == (node.kind == Kind::And)) ofLeft.emplace_back(right.value, value);
  addNeeds(decision, decision.nodes[node.operands[0]], value, ofLeft, dead);
}

bool reads(const ir::Program& program, ir::ExprId id, uint64_t variable) {
  if (id == ir::kNone) return false;
  const ir::Expr& expr = program.exprs[id];
  if (expr.op == Op::Variable) return expr.value == variable;
  return reads(program, expr.a, variable) || reads(program, expr.b, variable) || reads(program, expr.c, variable);
}

void findAssignedTests(const ir::Program& program, const ir::Body& body, DeadCode& dead) {
  const ir::Stmt* last = nullptr;
  for (const ir::Stmt& stmt : body) {
    for (const ir::Arm& arm : stmt.arms) findAssignedTests(program, arm.body, dead);
    if (last != nullptr && stmt.kind == StmtKind::If) {
      const ir::Expr& test = program.exprs[ir::withoutConversions(program, stmt.value)];
      const uint64_t variable = program.exprs[last->place].value;
      if (test.op == Op::Load && program.exprs[test.a].op == Op::Variable && program.exprs[test.a].value == variable &&
          !reads(program, last->value, variable))
        dead.assignedTests[&stmt] = last->value;
    }
    const bool isCandidate = stmt.kind == StmtKind::Assign && program.exprs[stmt.place].op == Op::Variable &&
                             ir::isBoolean(program, program.exprs[stmt.value]);
    if (stmt.kind != StmtKind::Probe && stmt.kind != StmtKind::Forget) last = isCandidate ? &stmt : nullptr;
  }
}

}  // namespace

DeadCode::DeadCode(const results::Results& results) : objectiveOfProbe(results.program().probeCount, ir::kNone) {
  const ir::Program& program = results.program();
  for (uint32_t i = 0; i < results.objectives.size(); ++i) {
    const ir::ProbeId probe = results.instrumented->objectives[i].probe;
    if (probe != ir::kNone && results.objectives[i].status == ir::Status::Unreachable) objectiveOfProbe[probe] = i;
  }
  for (const ir::Function& function : program.functions) dropLiveProbes(*this, bodies.emplace_back(function.body));
  for (const ir::Body& body : bodies) findAssignedTests(program, body, *this);
  for (const coverage::Site& site : results.instrumented->sites) {
    if (objectiveOfProbe[site.probe] != ir::kNone) sites.emplace(site.probe, &site);
  }
  for (const ProbedDecision& decision : results.instrumented->decisions) {
    for (const ProbedDecision::Node& node : decision.nodes) {
      for (const bool value : {false, true}) {
        if (node.isCondition() && objectiveOfProbe[node.probe(value)] != ir::kNone)
          decisions[node.probe(value)] = &decision;
      }
    }
    for (const bool value : {false, true}) addNeeds(decision, decision.root(), value, {}, *this);
    const std::array never{proofAgainst(*this, decision, decision.root(), false),
                           proofAgainst(*this, decision, decision.root(), true)};
    if (never[0] != ir::kNone || never[1] != ir::kNone) outcomes[decision.root().expr] = never;
  }
}

uint32_t DeadCode::objectiveOf(const ir::Arm& arm) const {
  const bool startsWithOne = !arm.body.empty() && arm.body[0].value == ir::kNone;
  return startsWithOne ? objectiveAt(arm.body[0]) : ir::kNone;
}

bool listsEveryValue(const ir::Program& program, const ir::Stmt& stmt) {
  if (stmt.kind != StmtKind::Switch) return false;
  const ir::Expr* subject = &program.exprs[stmt.value];
  while (subject->op == Op::Convert && subject->type == ir::kNone) subject = &program.exprs[subject->a];
  if (subject->type == ir::kNone) return false;
  const auto isListed = [&](int64_t value) {
    const ir::Word word = ir::normalize(program.exprs[stmt.value].scalar, static_cast<ir::Word>(value));
    return std::any_of(stmt.arms.begin(), stmt.arms.end() - 1,
                       [&](const ir::Arm& arm) { return std::ranges::count(arm.values, word) != 0; });
  };
  const ir::Type& type = program.types[subject->type];
  if (type.kind == ir::TypeKind::Bool) return isListed(0) && isListed(1);
  return type.kind == ir::TypeKind::Enum && std::ranges::all_of(type.enumerators, isListed, &ir::Enumerator::value);
}

}  // namespace tecs::causes

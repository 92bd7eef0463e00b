#pragma once

#include <array>
#include <unordered_map>

#include "results/results.h"

namespace tecs::causes {

/// What the proofs say of the code.
struct DeadCode {
  explicit DeadCode(const results::Results& results);

  /// The objective, if a statement is a probe that is never hit. Else kNone.
  uint32_t objectiveAt(const ir::Stmt& stmt) const {
    return stmt.kind == ir::StmtKind::Probe ? objectiveOfProbe[stmt.id] : ir::kNone;
  }
  /// An objective which shows that an arm never runs, or kNone.
  uint32_t objectiveOf(const ir::Arm& arm) const;

  /// The body of each function, without the probes that can be hit.
  std::vector<ir::Body> bodies;
  std::vector<uint32_t> objectiveOfProbe;
  /// By the probe of an unreachable objective: its first site, and of an MC/DC objective its decision.
  std::unordered_map<ir::ProbeId, const coverage::Site*> sites;
  std::unordered_map<ir::ProbeId, const coverage::ProbedDecision*> decisions;
  /// By the expression of a decision: an objective which shows that it is never false, and one for true.
  std::unordered_map<ir::ExprId, std::array<uint32_t, 2>> outcomes;
  /// By an MC/DC probe under && or ||: the right operands that it needs to be true, or false. The probe's own code
  /// hides that behind the case in which they are skipped.
  std::unordered_map<ir::ProbeId, std::vector<std::pair<ir::ExprId, bool>>> needs;
  /// By an If on a variable: the expression that has just been assigned to it.
  std::unordered_map<const ir::Stmt*, ir::ExprId> assignedTests;
};

/// Whether a statement is a switch with a case for each value of its enum.
bool listsEveryValue(const ir::Program& program, const ir::Stmt& stmt);

}  // namespace tecs::causes

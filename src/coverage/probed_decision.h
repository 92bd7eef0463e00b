#pragma once

#include <string>
#include <vector>

#include "ir/program.h"

namespace tecs::coverage {

/// A decision with the MC/DC probes of its conditions.
struct ProbedDecision {
  struct Node {
    enum class Kind : uint8_t { Condition, Constant, Not, And, Or, Differ, Same };

    Kind kind = Kind::Condition;
    /// As the user wrote it.
    ir::ExprId expr = ir::kNone;
    /// What gives its value where the probes stand, if it was evaluated.
    ir::ExprId value = ir::kNone;
    /// The second operand is evaluated only if the first leaves the result open.
    bool isLazy = false;
    /// Indexes into `nodes`.
    std::vector<uint32_t> operands;
    /// Of a condition: it in the model's words, and the probes that are hit where it decides.
    std::string label;
    ir::ProbeId whenTrue = ir::kNone;
    ir::ProbeId whenFalse = ir::kNone;

    bool isCondition() const { return kind == Kind::Condition; }
    ir::ProbeId probe(bool truth) const { return truth ? whenTrue : whenFalse; }
  };

  ir::FunctionId function = ir::kNone;
  ir::Location location;
  std::string label;
  /// Each comes after its operands, so the conditions are in the order of the text.
  std::vector<Node> nodes;

  const Node& root() const { return nodes.back(); }
};

}  // namespace tecs::coverage

// Masking MC/DC. Each node of a decision is kept in a temporary where it is evaluated; then, from the
// root down, an operand is visited only if its sibling leaves the result to it.

#include <algorithm>

#include "coverage/decisions.h"
#include "coverage/instrumenter.h"

namespace tecs::coverage {
namespace {

using ir::Op;
using Kind = Logic::Kind;

class ConditionProbes {
 public:
  ConditionProbes(Instrumenter& in, ir::FunctionId function, const Decision& decision)
      : in_(in), build_(in.build), function_(function), decision_(decision) {}

  void insert() {
    ir::Body body;
    keep(decision_.root, body);
    addProbes(decision_.root, {.decision = decision_.root.used}, body);
    for (auto guard = decision_.guards.rbegin(); guard != decision_.guards.rend(); ++guard) {
      body = {ir::makeIf(guard->second ? guard->first : negated(guard->first), std::move(body))};
    }
    for (const ir::ExprId place : temporaries_) body.push_back({.kind = ir::StmtKind::Forget, .place = place});
    std::ranges::move(body, std::back_inserter(in_.before(*decision_.root.stmt)));
    if (!in_.request.criteria.contains(Criterion::Mcdc) || in_.program.functions[function_].original != ir::kNone)
      return;
    in_.result.decisions.push_back({function_, decision_.location});
    describe(decision_.root, in_.result.decisions.back().nodes);
  }

 private:
  /// Adds the nodes of `logic`, its own last.
  void describe(const Logic& logic, std::vector<ProbedDecision::Node>& nodes) {
    ProbedDecision::Node node{logic.kind, logic.expr, values_.contains(&logic) ? values_.at(&logic) : valueOf(logic),
                              logic.isLazy};
    for (const Logic& operand : logic.operands) {
      describe(operand, nodes);
      node.operands.push_back(static_cast<uint32_t>(nodes.size() - 1));
    }
    if (node.isCondition()) {
      node.whenTrue = probes_.at({&logic, true});
      node.whenFalse = probes_.at({&logic, false});
    }
    nodes.push_back(std::move(node));
  }

  ir::ExprId negated(ir::ExprId truth) { return build_.apply(Op::Not, truth); }

  /// Whether an operand of an And or an Or leaves the result to the other.
  ir::ExprId leavesOpen(const Logic& junction, size_t operand) {
    const ir::ExprId value = values_.at(&junction.operands[operand]);
    return junction.kind == Kind::And ? value : negated(value);
  }

  ir::ExprId valueOf(const Logic& logic) {
    if (logic.operands.empty()) {
      const ir::Expr expr = build_[logic.expr];
      return ir::isBoolean(in_.program, expr) ? logic.expr
                                              : build_.apply(Op::NotEqual, logic.expr, build_.constant(expr.scalar, 0));
    }
    const ir::ExprId a = build_.convert(values_.at(logic.operands.data()), ir::Scalar::I32);
    if (logic.kind == Kind::Not) return negated(a);
    const ir::ExprId b = build_.convert(values_.at(&logic.operands[1]), ir::Scalar::I32);
    if (logic.kind == Kind::Differ || logic.kind == Kind::Same)
      return build_.apply(logic.kind == Kind::Same ? Op::Equal : Op::NotEqual, a, b);
    return build_.apply(
        logic.kind == Kind::And ? (logic.isLazy ? Op::And : Op::BitAnd) : (logic.isLazy ? Op::Or : Op::BitOr), a, b);
  }

  /// Adds to `body` what keeps the values of `logic` and of all below it.
  void keep(const Logic& logic, ir::Body& body) {
    for (const Logic& operand : logic.operands) {
      const bool elsewhere = operand.stmt != logic.stmt;
      ir::Body inner;
      keep(operand, inner);
      if (!elsewhere && logic.isLazy && &operand != logic.operands.data())
        inner = {ir::makeIf(leavesOpen(logic, 0), std::move(inner))};
      std::ranges::move(inner, std::back_inserter(elsewhere ? in_.before(*operand.stmt) : body));
    }
    if (&logic == &decision_.root && !logic.operands.empty()) return;
    const ir::ExprId value = values_[&logic] = valueOf(logic);
    const ir::Expr expr = build_[value];
    const bool isAtHand = expr.op == Op::Constant || (expr.op == Op::Load && build_[expr.a].op == Op::Variable &&
                                                      logic.stmt == decision_.root.stmt);
    if (isAtHand) return;
    temporaries_.push_back(build_.temporary(build_.typeFor(ir::Scalar::I32, ir::TypeKind::Bool), function_));
    body.push_back(build_.assign(temporaries_.back(), value));
    values_[&logic] = build_.load(temporaries_.back());
  }

  /// `site` holds what lies between the root and the operator above `logic`.
  void addProbes(const Logic& logic, Site site, ir::Body& body) {
    site.wires.insert(site.wires.end(), logic.wires.begin(), logic.wires.end());
    for (const bool value : logic.kind == Kind::Condition ? std::vector{true, false} : std::vector<bool>()) {
      const ir::ProbeId probe = in_.add({.kind = Criterion::Mcdc,
                                         .function = function_,
                                         .location = decision_.location,
                                         .text = describeCondition(decision_, logic, value)});
      body.push_back(ir::makeProbe(probe, value ? values_.at(&logic) : negated(values_.at(&logic))));
      site.probe = probes_[{&logic, value}] = probe;
      site.when = value ? Site::When::True : Site::When::False;
      site.value = logic.wires.empty() ? logic.used : logic.expr;
      in_.result.sites.push_back(site);
    }
    for (size_t i = 0; i < logic.operands.size(); ++i) {
      if (logic.kind != Kind::And && logic.kind != Kind::Or) {
        addProbes(logic.operands[i], site, body);
        continue;
      }
      ir::Body inner;
      site.masks.push_back({logic.operands[1 - i].used, logic.kind == Kind::And,
                            logic.isLazy && i == 0 ? logic.operands[0].used : ir::kNone});
      addProbes(logic.operands[i], site, inner);
      site.masks.pop_back();
      // An operand that was never evaluated masks nothing.
      const ir::ExprId open = leavesOpen(logic, 1 - i);
      body.push_back(ir::makeIf(logic.isLazy && i == 0 ? build_.either(negated(leavesOpen(logic, 0)), open) : open,
                                std::move(inner)));
    }
  }

  Instrumenter& in_;
  ir::Builder& build_;
  ir::FunctionId function_;
  const Decision& decision_;
  std::unordered_map<const Logic*, ir::ExprId> values_;
  std::map<std::pair<const Logic*, bool>, ir::ProbeId> probes_;
  std::vector<ir::ExprId> temporaries_;
};

}  // namespace

void addConditions(Instrumenter& in, ir::FunctionId function) {
  for (const Decision& decision : findDecisions(in.program, function)) ConditionProbes(in, function, decision).insert();
}

}  // namespace tecs::coverage

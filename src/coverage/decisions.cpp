#include "coverage/decisions.h"

#include <algorithm>
#include <utility>

#include "coverage/wires.h"
#include "ir/builder.h"
#include "ir/spelling.h"

namespace tecs::coverage {

using ir::Op;
using Kind = Logic::Kind;

namespace {

constexpr size_t kLongestDecisionText = 160;

class DecisionFinder {
 public:
  DecisionFinder(const ir::Program& program, ir::FunctionId function) : program_(program), wires_(program, function) {
    std::vector<const ir::Stmt*> stmts;
    ir::forEachStmt(program.functions[function].body, [&](const ir::Stmt& stmt) { stmts.push_back(&stmt); });
    // Last first, so that a decision absorbs its parts before they are taken for decisions of their own.
    for (auto stmt = stmts.rbegin(); stmt != stmts.rend(); ++stmt) look(**stmt);
    std::ranges::reverse(decisions_);
  }

  std::vector<Decision> take() { return std::move(decisions_); }

 private:
  Kind kindOf(const ir::Expr& expr) const {
    const auto onBooleans = [&] {
      return ir::isBoolean(program_, program_.exprs[expr.a]) && ir::isBoolean(program_, program_.exprs[expr.b]);
    };
    switch (expr.op) {
      case Op::Constant: return Kind::Constant;
      case Op::Not: return Kind::Not;
      case Op::And: return Kind::And;
      case Op::Or: return Kind::Or;
      case Op::BitAnd: return onBooleans() ? Kind::And : Kind::Condition;
      case Op::BitOr: return onBooleans() ? Kind::Or : Kind::Condition;
      case Op::BitXor:
      case Op::NotEqual: return onBooleans() ? Kind::Differ : Kind::Condition;
      case Op::Equal: return onBooleans() ? Kind::Same : Kind::Condition;
      default: return Kind::Condition;
    }
  }

  /// The comparison with zero that converts a Boolean to `_Bool`.
  bool isMadeUpTruth(const ir::Expr& expr) const {
    return expr.op == Op::NotEqual && expr.location.file == ir::kNone &&
           ir::isBoolean(program_, program_.exprs[expr.a]) && program_.exprs[expr.b].op == Op::Constant &&
           program_.exprs[expr.b].value == 0;
  }

  /// Past conversions that keep zero apart from the rest.
  ir::ExprId plain(ir::ExprId id) const {
    const ir::ExprId inner = ir::withoutConversions(program_, id);
    if (isMadeUpTruth(program_.exprs[inner])) return plain(program_.exprs[inner].a);

    return ir::isBoolean(program_, program_.exprs[inner]) ||
                   ir::bitsOf(program_.exprs[inner].scalar) <= ir::bitsOf(program_.exprs[id].scalar)
               ? inner
               : id;
  }

  bool isDecision(ir::ExprId id) const {
    const ir::Expr& expr = program_.exprs[plain(id)];
    return ir::isComparison(expr.op) || (kindOf(expr) != Kind::Condition && kindOf(expr) != Kind::Constant);
  }

  /// The assignment of a decision that `id` is a copy of, however many copies away.
  const ir::Stmt* origin(ir::ExprId id, bool readOnce) const {
    for (const ir::Stmt* source = wires_.sourceOf(plain(id)); source != nullptr;
         source = wires_.sourceOf(plain(source->value))) {
      if (readOnce && !wires_.isReadOnce(*source)) return nullptr;
      if (isDecision(source->value)) return source;
    }
    return nullptr;
  }

  /// A wire is shown as what it copies, since its own name says nothing.
  ir::ExprId shownAs(ir::ExprId load) const {
    const ir::Stmt* source = wires_.sourceOf(load);
    if (source == nullptr) return ir::kNone;
    const Op op = program_.exprs[plain(source->value)].op;
    const std::string name = ir::lastNameOf(program_, source->place);
    return absorbed_.contains(source) || name.empty() ||
                   (name.starts_with('_') && (op == Op::Load || op == Op::Constant))
               ? source->value
               : ir::kNone;
  }

  std::string spell(ir::ExprId id) const {
    return ir::spell(program_, id, [this](ir::ExprId load) { return shownAs(load); });
  }

  Logic build(ir::ExprId used, const ir::Stmt& stmt, bool isRoot) {
    const ir::ExprId id = plain(used);
    if (const ir::Stmt* source = isRoot ? nullptr : origin(id, true)) {
      std::vector<Site::Wire> path;
      for (ir::ExprId read = id; path.empty() || path.back().assigned != source->value;
           read = plain(path.back().assigned)) {
        absorbed_.insert(wires_.sourceOf(read));
        path.push_back({wires_.sourceOf(read)->value, read});
      }
      const auto outer = std::exchange(guards_, {});
      Logic part = build(source->value, *source, true);
      guards_ = outer;
      part.used = used;
      part.wires = std::move(path);
      return part;
    }
    const ir::Expr& expr = program_.exprs[id];
    Logic logic{kindOf(expr), id, &stmt, expr.op == Op::And || expr.op == Op::Or};
    logic.used = used;
    if (logic.kind == Kind::Condition) {
      logic.text = spell(id);
      lookBelow(expr, stmt);
    } else if (logic.kind != Kind::Constant) {
      logic.operands.push_back(build(expr.a, stmt, false));
      if (logic.isLazy) guards_.emplace_back(expr.a, expr.op == Op::And);
      if (expr.b != ir::kNone) logic.operands.push_back(build(expr.b, stmt, false));
      if (logic.isLazy) guards_.pop_back();
    }
    return logic;
  }

  void add(ir::ExprId id, const ir::Stmt& stmt) {
    // An expression that the front end made up, as for abs(), is no decision of the user's.
    if (isDecision(id) && program_.exprs[plain(id)].location.file == ir::kNone) return;
    Decision decision{build(id, stmt, true), stmt.location, spell(id), guards_};
    if (decision.text.size() > kLongestDecisionText)
      decision.text = decision.text.substr(0, kLongestDecisionText) + "...";
    if (decision.root.kind != Kind::Constant) decisions_.push_back(std::move(decision));
  }

  void lookBelow(const ir::Expr& expr, const ir::Stmt& stmt) {
    for (const ir::ExprId operand : {expr.a, expr.b}) {
      if (expr.op != Op::Select) lookIn(operand, stmt);
    }
  }

  void lookIn(ir::ExprId id, const ir::Stmt& stmt) {
    if (id != ir::kNone) isDecision(id) ? add(id, stmt) : lookBelow(program_.exprs[id], stmt);
  }

  void look(const ir::Stmt& stmt) {
    using ir::StmtKind;
    const bool isUsers = stmt.kind == StmtKind::If && stmt.origin != ir::Origin::MadeUp;
    if (absorbed_.contains(&stmt) || stmt.kind == StmtKind::Assert || stmt.kind == StmtKind::Assume ||
        (stmt.kind == StmtKind::If && !isUsers))
      return;
    // A guard that is assigned, then tested by several ifs, is one decision.
    isUsers&& origin(stmt.value, false) == nullptr ? add(stmt.value, stmt) : lookIn(stmt.value, stmt);
    lookIn(stmt.place, stmt);
    for (auto argument = stmt.arguments.rbegin(); argument != stmt.arguments.rend(); ++argument)
      lookIn(*argument, stmt);
  }

  const ir::Program& program_;
  Wires wires_;
  std::set<const ir::Stmt*> absorbed_;
  std::vector<std::pair<ir::ExprId, bool>> guards_;
  std::vector<Decision> decisions_;
};

}  // namespace

std::vector<Decision> findDecisions(const ir::Program& program, ir::FunctionId function) {
  return DecisionFinder(program, function).take();
}

std::string describeCondition(const Decision& decision, const Logic& condition, bool value) {
  const std::string text = condition.text + (value ? " is true" : " is false");
  return &condition == &decision.root ? text : text + " and decides " + decision.text;
}

}  // namespace tecs::coverage

#include "mutation/mutant.h"

#include <algorithm>
#include <map>
#include <optional>

#include "coverage/decisions.h"
#include "ir/spelling.h"
#include "support/text.h"

namespace tecs::mutation {
namespace {

using coverage::Criterion;
using ir::ExprId;
using ir::Op;
using ir::StmtKind;

/// `ordered` if the operands are numbers, not Booleans or enums.
std::vector<Op> mistakesFor(Op op, bool ordered) {
  switch (op) {
    case Op::Less: return {Op::LessEqual, Op::Greater};
    case Op::LessEqual: return {Op::Less, Op::GreaterEqual};
    case Op::Greater: return {Op::GreaterEqual, Op::Less};
    case Op::GreaterEqual: return {Op::Greater, Op::LessEqual};
    case Op::Equal:
      return ordered ? std::vector{Op::NotEqual, Op::LessEqual, Op::GreaterEqual} : std::vector{Op::NotEqual};
    case Op::NotEqual: return ordered ? std::vector{Op::Equal, Op::Less, Op::Greater} : std::vector{Op::Equal};
    case Op::Add: return {Op::Subtract};
    case Op::Subtract:
    case Op::Multiply: return {Op::Add};
    case Op::Divide: return {Op::Multiply};
    case Op::Remainder: return {Op::Divide};
    case Op::ShiftLeft: return {Op::ShiftRight};
    case Op::ShiftRight: return {Op::ShiftLeft};
    case Op::BitAnd:
    case Op::BitXor: return {Op::BitOr};
    case Op::BitOr: return {Op::BitAnd};
    case Op::And: return {Op::Or};
    case Op::Or: return {Op::And};
    default: return {};
  }
}

/// An enum that the generator made for a machine's states or transitions.
bool isMachinery(const ir::Naming& naming, const ir::Type& type) {
  return std::ranges::any_of(type.enumerators, [&](const ir::Enumerator& e) {
    return !e.stateName.empty() || naming.dataflow.anyValue.isIn(e.name);
  });
}

bool fires(const automata::Transition& transition, const ir::Stmt& stmt) {
  return stmt.kind == StmtKind::Assign && std::ranges::count(transition.sites, stmt.location) != 0;
}

/// Seeds the faults of one function.
class Seeder {
 public:
  Seeder(const project::Operator& op, ir::FunctionId function, Mutants& mutants)
      : op_(op),
        function_(function),
        mutants_(mutants),
        program_(mutants.program),
        stmts_(sitesOf(op.program.functions[function].body)) {
    for (Site site = 0; site < stmts_.size(); ++site) {
      sites_[stmts_[site]] = site;
      if (stmts_[site]->origin == ir::Origin::LoopTest) noteCounters(stmts_[site]->value);
    }
  }

  void seedFaults() {
    for (site_ = 0; site_ < stmts_.size(); ++site_) {
      argument_ = ir::kNone;
      if (isReset(stmt())) {
        const bool isCall = stmt().kind == StmtKind::Call;
        add(Kind::Reset, ir::kNone, (isCall ? callOf(stmt()) : shown(root(), true)) + " is left out");
        continue;
      }
      if (hasUsersValue(stmt())) seedIn(root(), ir::kNone);
      for (argument_ = 0; argument_ < stmt().arguments.size(); ++argument_) seedIn(root(), ir::kNone);
    }
    argument_ = ir::kNone;
    for (const automata::StateMachine& machine : op_.machines) {
      if (machine.function != function_ && machine.type != ir::kNone) continue;
      for (const ir::Stmt* each : stmts_) {
        for (const ir::Arm& arm : each->arms) seedTarget(machine, arm.body);
      }
      for (site_ = 0; site_ < stmts_.size(); ++site_) seedPriority(machine);
    }
  }

  void seedStuckConditions() {
    for (const coverage::Decision& decision : coverage::findDecisions(op_.program, function_)) {
      if (decision.root.stmt->origin == ir::Origin::LoopTest) continue;
      forEachCondition(decision.root, [&](const coverage::Logic& condition) {
        site_ = sites_.at(condition.stmt);
        // From kNone, the value, round to the arguments.
        for (argument_ = ir::kNone; argument_ + 1 <= stmt().arguments.size(); ++argument_) {
          for (const bool value : {true, false}) seedStuck(decision, condition, value);
        }
      });
    }
  }

 private:
  const ir::Stmt& stmt() const { return *stmts_[site_]; }
  ExprId root() const { return argument_ == ir::kNone ? stmt().value : stmt().arguments[argument_]; }
  ir::Expr plain(ExprId id) const { return build_[ir::withoutConversions(program_, id)]; }

  void noteCounters(ExprId id) {
    if (id == ir::kNone) return;
    const ir::Expr expr = build_[id];
    if (expr.op == Op::Load && build_[expr.a].op == Op::Variable) counters_.insert(build_[expr.a].value);
    noteCounters(expr.a);
    noteCounters(expr.b);
  }

  bool hasUsersValue(const ir::Stmt& stmt) const {
    if (stmt.kind == StmtKind::If)
      return stmt.origin == ir::Origin::Statement || stmt.origin == ir::Origin::Conditional;
    if (stmt.kind != StmtKind::Assign || stmt.origin == ir::Origin::MadeUp) return false;
    return build_[stmt.place].op != Op::Variable || !counters_.contains(build_[stmt.place].value);
  }

  bool isReset(const ir::Stmt& stmt) const {
    if (stmt.kind == StmtKind::Call) {
      const ir::Function& callee = program_.functions[stmt.id];
      return !callee.measured && stmt.place == ir::kNone && program_.naming.resetFunction.isIn(callee.name);
    }
    if (stmt.kind != StmtKind::Assign || plain(stmt.value).op != Op::Constant || plain(stmt.value).value != 1)
      return false;
    return program_.naming.isInitFlag(ir::lastNameOf(program_, stmt.place));
  }

  std::string callOf(const ir::Stmt& call, ExprId changed = ir::kNone) const {
    std::string text = program_.functions[call.id].name + "(";
    for (uint32_t i = 0; i < call.arguments.size(); ++i)
      text += (i != 0 ? ", " : "") + ir::spell(program_, i == argument_ ? changed : call.arguments[i]);
    return text + ")";
  }

  std::string shown(ExprId id, bool withStatement) const {
    if (withStatement && stmt().kind == StmtKind::Call) return callOf(stmt(), id);
    const bool assigns = withStatement && stmt().kind == StmtKind::Assign;
    return (assigns ? ir::spell(program_, stmt().place) + " = " : "") + ir::spell(program_, id);
  }

  /// A copy of `whole` that shares all but the way down to `part`.
  ExprId replaced(ExprId whole, ExprId part, ExprId with) {
    if (whole == part) return with;
    if (whole == ir::kNone) return whole;
    ir::Expr expr = build_[whole];
    const ExprId a = replaced(expr.a, part, with);
    const ExprId b = replaced(expr.b, part, with);
    if (a == expr.a && b == expr.b) return whole;
    expr.a = a;
    expr.b = b;
    return program_.add(expr);
  }

  void add(Kind kind, ExprId replacement, std::string text) {
    mutants_.all.push_back({kind, function_, site_, argument_, replacement, stmt().location, std::move(text)});
  }

  /// The text shows `context`, or the statement if that is kNone.
  void change(Kind kind, ExprId part, ExprId with, ExprId context) {
    with = build_.convert(with, build_[part].scalar);
    const bool whole = context == ir::kNone;
    if (whole) context = root();
    add(kind, replaced(root(), part, with),
        shown(context, whole) + " becomes " + shown(replaced(context, part, with), whole));
  }

  bool isNumber(ExprId id) const {
    const ir::Expr expr = plain(id);
    return expr.scalar != ir::Scalar::Pointer && !ir::isBoolean(program_, expr) &&
           (expr.type == ir::kNone || program_.types[expr.type].kind != ir::TypeKind::Enum);
  }

  /// Of a literal, or of a constant of the model.
  std::optional<ir::Word> constantValue(const ir::Expr& expr) const {
    if (expr.op == Op::Constant) return expr.value;
    if (expr.op != Op::Load || build_[expr.a].op != Op::Variable) return std::nullopt;
    const ir::Variable& variable = program_.variables[build_[expr.a].value];
    if (variable.storage != ir::Storage::Constant) return std::nullopt;
    return program_.initialMemory[variable.address];
  }

  std::vector<ir::Word> neighboursOf(const ir::Expr& expr, ir::Word value) const {
    if (ir::isReal(expr.scalar)) {
      const double real = ir::toReal(expr.scalar, value);
      const ir::Word above = ir::fromReal(expr.scalar, real + 1);
      return {above != value ? above : ir::fromReal(expr.scalar, real / 2)};
    }
    const ir::Type type = expr.type != ir::kNone ? program_.types[expr.type] : ir::Type();
    if (type.kind == ir::TypeKind::Bool) return {value == 0 ? 1U : 0U};
    if (type.kind != ir::TypeKind::Enum) return {value + 1, value - 1};
    if (isMachinery(program_.naming, type) || type.enumerators.size() < 2) return {};
    const auto own = std::ranges::find(type.enumerators, static_cast<int64_t>(value), &ir::Enumerator::value);
    const size_t next = (own - type.enumerators.begin() + 1) % type.enumerators.size();
    return {static_cast<ir::Word>(type.enumerators[next].value)};
  }

  /// Indexes and pointers are the generator's work, and are left alone.
  void seedIn(ExprId id, ExprId parent) {
    if (id == ir::kNone) return;
    const ir::Expr expr = build_[id];
    if (expr.scalar == ir::Scalar::Pointer || expr.op == Op::Select) return;
    if (const std::optional<ir::Word> value = constantValue(expr)) {
      for (const ir::Word other : neighboursOf(expr, *value))
        change(Kind::Constant, id, build_.constant(expr.scalar, other, expr.type), parent);
    } else if (expr.op == Op::Load) {
      const bool isRead = parent != ir::kNone ? build_[parent].op != Op::Not : stmt().kind == StmtKind::If;
      if (isRead && ir::isBoolean(program_, expr)) change(Kind::Negation, id, build_.apply(Op::Not, id), parent);
    } else if (expr.op == Op::Convert || expr.op == Op::Bitcast) {
      seedIn(expr.a, parent);
    } else if (expr.location.file != ir::kNone) {
      seedOperator(id, expr);
      seedIn(expr.a, id);
      seedIn(expr.b, id);
    }
  }

  void seedOperator(ExprId id, ir::Expr expr) {
    if (expr.op == Op::Negate || (expr.op == Op::Not && ir::isBoolean(program_, build_[expr.a])))
      change(Kind::Negation, id, expr.a, id);
    Kind kind = ir::isBoolean(program_, expr) ? Kind::Logic : Kind::Arithmetic;
    if (ir::isComparison(expr.op)) kind = Kind::Relation;
    for (const Op mistake : mistakesFor(expr.op, kind == Kind::Relation && isNumber(expr.a) && isNumber(expr.b))) {
      expr.op = mistake;
      change(kind, id, program_.add(expr), id);
    }
  }

  void seedStuck(const coverage::Decision& decision, const coverage::Logic& condition, bool value) {
    const ExprId stuck = build_.convert(build_.truth(!value), build_[condition.expr].scalar);
    if (const ExprId replacement = replaced(root(), condition.expr, stuck); replacement != root()) {
      add(Kind::Stuck, replacement, describeCondition(decision, condition, value) + ", and an output shows it");
      mutants_.all.back().location = decision.location;
    }
  }

  /// The target is assigned at the transition's site or beside it.
  void seedTarget(const automata::StateMachine& machine, const ir::Body& body) {
    const automata::Transition* transition = firedBy(machine, body);
    if (transition == nullptr || machine.states.size() < 2) return;
    const automata::State& other = machine.states[(transition->target + 1) % machine.states.size()];
    for (const ir::Stmt& each : body) {
      if (each.kind != StmtKind::Assign) continue;
      const ir::Expr target = plain(each.value);
      if (target.op != Op::Constant || target.value != machine.states[transition->target].value) continue;
      if (machine.type != ir::kNone ? target.type != machine.type : !fires(*transition, each)) continue;
      site_ = sites_.at(&each);
      add(Kind::Target, build_.constant(build_[root()].scalar, other.value, machine.type),
          machine.name + ": " + machine.describe(*transition) + " leads to " + other.name);
    }
  }

  const automata::Transition* firedBy(const automata::StateMachine& machine, const ir::Body& body) const {
    for (const automata::Transition& transition : machine.transitions) {
      if (std::ranges::any_of(body, [&](const ir::Stmt& stmt) { return fires(transition, stmt); })) return &transition;
    }
    return nullptr;
  }

  /// In `if (a) first; else if (b) second;` the first gives way to the second.
  void seedPriority(const automata::StateMachine& machine) {
    if (stmt().kind != StmtKind::If || stmt().arms.size() < 2) return;
    const ir::Body& rest = stmt().arms[1].body;
    if (rest.empty() || rest.size() > 2 || rest.back().kind != StmtKind::If) return;
    ExprId guard = rest.back().value;
    if (rest.size() == 2) {
      if (rest[0].kind != StmtKind::Assign || ir::spell(program_, rest[0].place) != ir::spell(program_, guard)) return;
      guard = rest[0].value;
    }
    const automata::Transition* first = firedBy(machine, stmt().arms[0].body);
    const automata::Transition* second = firedBy(machine, rest.back().arms[0].body);
    if (first == nullptr || second == nullptr || first == second || first->source != second->source) return;
    add(Kind::Priority, build_.convert(build_.both(root(), build_.apply(Op::Not, guard)), build_[root()].scalar),
        machine.name + ": " + machine.describe(*first) + " gives way to " + machine.describe(*second));
  }

  const project::Operator& op_;
  ir::FunctionId function_;
  Mutants& mutants_;
  ir::Program& program_;
  ir::Builder build_{program_};
  std::vector<const ir::Stmt*> stmts_;
  std::map<const ir::Stmt*, Site> sites_;
  /// The variables that loop tests read.
  std::set<uint64_t> counters_;
  /// The operand at hand.
  Site site_ = 0;
  uint32_t argument_ = ir::kNone;
};

}  // namespace

std::string_view nameOf(Kind kind) {
  constexpr std::string_view kNames[] = {"relation", "arithmetic", "logic", "constant", "negation",
                                         "target",   "priority",   "reset", "stuck"};
  return kNames[static_cast<size_t>(kind)];
}

std::vector<coverage::Objective> Mutants::objectives() const {
  std::vector<coverage::Objective> objectives;
  for (const Mutant& mutant : all) {
    objectives.push_back({.kind = mutant.kind == Kind::Stuck ? Criterion::Observable : Criterion::Mutation,
                          .function = mutant.function,
                          .location = mutant.location,
                          .text = mutant.text});
  }
  coverage::assignIds(program, objectives);
  return objectives;
}

Mutants seedMutants(const project::Operator& op, const std::set<Criterion>& criteria) {
  Mutants mutants{op.program};
  std::set<ir::FunctionId> copied;
  for (ir::FunctionId id = 0; id < op.program.functions.size(); ++id) {
    if (const ir::FunctionId original = op.program.functions[id].original; original != ir::kNone)
      copied.insert({id, original});
  }
  for (ir::FunctionId function = 0; function < op.program.functions.size(); ++function) {
    // A mutant would have to be in every copy of a recursive function at once.
    if (!op.program.functions[function].measured || copied.contains(function)) continue;
    Seeder seeder(op, function, mutants);
    if (criteria.contains(Criterion::Observable)) seeder.seedStuckConditions();
    if (criteria.contains(Criterion::Mutation)) seeder.seedFaults();
  }
  std::ranges::stable_sort(mutants.all, {}, [](const Mutant& m) { return std::pair(m.function, m.location.line); });
  return mutants;
}

}  // namespace tecs::mutation

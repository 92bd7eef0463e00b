#include "coverage/labels/assignments.h"

#include <algorithm>

#include "ir/builder.h"
#include "ir/spelling.h"

namespace tecs::coverage {
namespace {

using ir::Op;
using ir::StmtKind;
using Kind = ir::Meaning::Kind;

/// The variable at which a place or a pointer starts.
ir::VariableId rootOf(const ir::Program& program, ir::ExprId id) {
  while (id != ir::kNone && program.exprs[id].op != Op::Variable) id = program.exprs[id].a;
  return id == ir::kNone ? ir::kNone : static_cast<ir::VariableId>(program.exprs[id].value);
}

bool writesPlace(const ir::Stmt& stmt) {
  return stmt.place != ir::kNone && stmt.kind != StmtKind::Undefine && stmt.kind != StmtKind::Forget;
}

}  // namespace

std::vector<ir::Word> Scope::cases(size_t which) const {
  return stmt->kind == StmtKind::If ? std::vector<ir::Word>{which} : stmt->arms[which].values;
}

std::string Route::key(size_t length) const {
  std::string text;
  for (size_t i = 0; i < length; ++i) text += steps[i].key + ".";
  return text;
}

Assignments::Assignments(Names& names, Outputs& outputs, ir::FunctionId function)
    : names_(names), outputs_(outputs), function_(function) {
  walk(program_.functions[function].body, nullptr);
}

std::optional<Route> Assignments::routeOf(ir::ExprId place, Point point) const {
  const ir::Expr& expr = program_.exprs[place];
  std::optional<Route> route;
  const auto add = [&](Route::Step step) {
    const bool isWire = step.meaning.kind == Kind::Wire || step.meaning.kind == Kind::Delay;
    // Inside a value of the model, every field has the modeller's name, whatever it looks like.
    const bool isInBundle = route->steps.empty() || route->steps.back().meaning.kind == Kind::Bundle;
    route->steps.push_back(std::move(step));
    if (isWire && isInBundle) route->wire = route->steps.size();
  };
  if (expr.op == Op::Variable) {
    route.emplace();
    add({std::to_string(expr.value), names_.ofVariable(static_cast<ir::VariableId>(expr.value))});
    return route;
  }
  const bool leadsToOne = ir::isPlace(expr.op) || expr.op == Op::AddressOf || expr.op == Op::Advance ||
                          (expr.op == Op::Load && expr.scalar == ir::Scalar::Pointer);
  if (leadsToOne) route = routeOf(expr.a, point);
  if (!route) return route;
  if (expr.op == Op::Load && route->steps.size() == 1) route->isIndirect = true;
  if (expr.op == Op::Element || expr.op == Op::Advance) {
    const ir::Expr& index = program_.exprs[ir::withoutConversions(program_, expr.b)];
    add({.key = index.op == Op::Constant ? std::to_string(index.value) : "", .index = expr.b, .point = point});
  } else if (const std::string name = expr.op == Op::Member ? ir::lastNameOf(program_, place) : ""; !name.empty()) {
    ir::Meaning meaning = names_.ofField(name, function_);
    if (route->steps.back().meaning.kind != Kind::Bundle && meaning.kind != Kind::Named) meaning = ir::verbatim({name});
    add({name, std::move(meaning)});
  }
  return route;
}

const std::vector<Assignment>& Assignments::to(const Route& wire) const {
  static const std::vector<Assignment> kNoAssignment;
  const auto found = wires_.find(wire.key(wire.wire));
  return found != wires_.end() ? found->second : kNoAssignment;
}

bool Assignments::isOverwritten(const Route& route, uint32_t from, uint32_t to) const {
  for (size_t length = 1; from < to && length <= route.steps.size(); ++length) {
    const auto found = writes_.find(route.key(length));
    if (found == writes_.end()) continue;
    const auto next = std::ranges::lower_bound(found->second, from);
    if (next != found->second.end() && *next < to) return true;
  }
  return false;
}

const Route* Assignments::destinationOf(const Route& wire) const {
  const auto found = destinations_.find(wire.key(wire.wire));
  if (found == destinations_.end()) return nullptr;
  const Route& named = found->second;
  const bool isOnlyValue = writes_.at(named.key(named.steps.size())).size() == 1;
  return isOnlyValue ? &named : nullptr;
}

bool Assignments::isOutput(ir::FunctionId function, size_t parameter) const {
  if (const auto known = outputs_.find(function); known != outputs_.end()) return known->second[parameter];
  const std::vector<ir::VariableId>& parameters = program_.functions[function].parameters;
  std::vector<bool> written(parameters.size());
  const auto noteWrite = [&](ir::ExprId id) {
    const auto found = std::ranges::find(parameters, rootOf(program_, id));
    if (found != parameters.end() && program_.types[program_.variables[*found].type].kind == ir::TypeKind::Pointer)
      written[found - parameters.begin()] = true;
  };
  ir::forEachStmt(program_.functions[function].body, [&](const ir::Stmt& stmt) {
    if (writesPlace(stmt) && program_.exprs[stmt.place].op != Op::Variable) noteWrite(stmt.place);
    for (size_t i = 0; stmt.kind == StmtKind::Call && i < stmt.arguments.size(); ++i) {
      if (isOutput(stmt.id, i)) noteWrite(stmt.arguments[i]);
    }
  });
  return (outputs_[function] = std::move(written))[parameter];
}

Point Assignments::pointOf(ir::ExprId id) const {
  const auto found = points_.find(id);
  return found != points_.end() ? found->second : end();
}

void Assignments::locate(ir::ExprId id, Point point) {
  if (id == ir::kNone || !points_.emplace(id, point).second) return;
  const ir::Expr& expr = program_.exprs[id];
  for (const ir::ExprId operand : {expr.a, expr.b, expr.c}) locate(operand, point);
}

void Assignments::note(ir::ExprId place, Assignment assignment) {
  std::optional<Route> route = routeOf(place, assignment.point);
  if (!route || (route->wire == 1 && route->isIndirect)) return;
  if (route->wire != 0) {
    assignment.route = std::move(*route);
    std::vector<Assignment>& all = wires_[assignment.route.key(assignment.route.wire)];
    all.push_back(std::move(assignment));
    return;
  }
  writes_[route->key(route->steps.size())].push_back(assignment.point.moment);
  const ir::Stmt& stmt = *assignment.stmt;
  if (stmt.value == ir::kNone || assignment.point.scope != nullptr) return;
  const ir::Expr& value = program_.exprs[stmt.value];
  const std::optional<Route> source = routeOf(value.op == Op::Load ? value.a : stmt.value, assignment.point);
  if (source && source->wire == source->steps.size()) destinations_.emplace(source->key(source->wire), *route);
}

std::string Assignments::subjectOf(const ir::Stmt& stmt, Point point) const {
  const ir::Expr* value =
      stmt.value != ir::kNone ? &program_.exprs[ir::withoutConversions(program_, stmt.value)] : nullptr;
  const std::optional<Route> route =
      value != nullptr && value->op == Op::Load ? routeOf(value->a, point) : std::nullopt;
  if (!route || !std::ranges::none_of(route->steps, [](const Route::Step& step) { return step.key.empty(); }))
    return std::to_string(point.moment);
  const std::string key = route->key(route->steps.size());
  const auto writes = writes_.find(key);
  const size_t version = to(*route).size() + (writes != writes_.end() ? writes->second.size() : 0);
  return (stmt.kind == StmtKind::If ? "if " : "switch ") + key + std::to_string(version);
}

void Assignments::walk(const ir::Body& body, const Scope* scope) {
  for (const ir::Stmt& stmt : body) {
    const Point point{moment_++, scope};
    locate(stmt.value, point);
    locate(stmt.place, point);
    const bool isReset = stmt.kind == StmtKind::Call &&
                         program_.naming.resetFunction.isIn(program_.functions[stmt.id].name) &&
                         !program_.functions[stmt.id].measured;
    for (uint32_t i = 0; i < stmt.arguments.size(); ++i) {
      locate(stmt.arguments[i], point);
      if (!isReset && isOutput(stmt.id, i)) note(stmt.arguments[i], {.stmt = &stmt, .point = point, .parameter = i});
    }
    if (writesPlace(stmt)) note(stmt.place, {&stmt, point});
    const bool opensScope = !stmt.arms.empty() && stmt.kind != StmtKind::Block;
    const std::string subject = opensScope ? subjectOf(stmt, point) : "";
    for (size_t arm = 0; arm < stmt.arms.size(); ++arm)
      walk(stmt.arms[arm].body, opensScope ? &scopes_.emplace_back(scope, &stmt, arm, subject, point.moment) : scope);
  }
}

}  // namespace tecs::coverage

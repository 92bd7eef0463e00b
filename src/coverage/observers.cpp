#include "coverage/observers.h"

#include <algorithm>
#include <map>
#include <utility>

#include "ir/spelling.h"

namespace tecs::coverage {
namespace {

using ir::ExprId;
using ir::Op;

/// The macros pass it as !!(condition).
ExprId asserted(const ir::Program& program, ExprId value) {
  const ExprId condition = ir::withoutConversions(program, value);
  const ir::Expr& outer = program.exprs[condition];
  return outer.op == Op::Not && program.exprs[outer.a].op == Op::Not ? program.exprs[outer.a].a : condition;
}

/// Of `x > 0 && "a message"`, the part that can be false.
ExprId withoutMessage(const ir::Program& program, ExprId condition) {
  const auto isMessage = [&](ExprId id) {
    const ir::Expr& test = program.exprs[id];
    if (test.op != Op::NotEqual || program.exprs[test.a].op != Op::AddressOf) return false;
    const ir::Expr& text = program.exprs[program.exprs[test.a].a];
    return text.op == Op::Variable && program.variables[text.value].name.empty() &&
           program.variables[text.value].storage == ir::Storage::Constant && program.exprs[test.b].op == Op::Constant;
  };
  const ir::Expr& both = program.exprs[condition];
  if (both.op != Op::And) return condition;
  return isMessage(both.b) ? both.a : isMessage(both.a) ? both.b : condition;
}

/// A value, and the index of the statement that computes it.
struct Computed {
  ExprId value;
  size_t index;
};

/// Goes back along a generator's wires, as far as nothing but assignments lie between.
Computed sourceOf(const ir::Program& program, const ir::Body& body, Computed read) {
  read.value = ir::withoutConversions(program, asserted(program, read.value));
  if (program.exprs[read.value].op != Op::Load) return read;
  const std::string wire = ir::spell(program, program.exprs[read.value].a);
  for (size_t i = read.index; i-- > 0;) {
    if (!body[i].arms.empty() || body[i].kind == ir::StmtKind::Call) break;
    if (body[i].kind == ir::StmtKind::Assign && ir::spell(program, body[i].place) == wire)
      return sourceOf(program, body, {body[i].value, i});
  }
  return read;
}

/// A model writes an implication as `not a or b`. Gives its `not a`, or kNone if the assert is of another form.
Computed negatedCondition(const ir::Program& program, const ir::Body& body, size_t index) {
  const Computed whole = sourceOf(program, body, {body[index].value, index});
  const ir::Expr& either = program.exprs[whole.value];
  const bool isEither = either.op == Op::Or || (either.op == Op::BitOr && ir::isBoolean(program, either));
  if (isEither && program.exprs[sourceOf(program, body, {either.a, whole.index}).value].op == Op::Not)
    return {either.a, whole.index};
  return {ir::kNone, index};
}

}  // namespace

Observers::Observers(Instrumenter& in) : in_(in) {
  // An assert that only init runs says nothing about any cycle.
  std::vector<bool> inCycle(in.program.functions.size());
  std::map<ir::FunctionId, std::vector<uint32_t>> properties;
  std::vector<ir::FunctionId> pending{in.program.cycle};
  while (!pending.empty()) {
    const ir::FunctionId id = pending.back();
    pending.pop_back();
    ir::Function& function = in.program.functions[id];
    size_t asserts = 0;
    addThoseIn(id, function.body, properties[function.original != ir::kNone ? function.original : id], asserts);
    ir::forEachStmt(function.body, [&](const ir::Stmt& stmt) {
      if (stmt.kind != ir::StmtKind::Call || inCycle[stmt.id]) return;
      inCycle[stmt.id] = true;
      pending.push_back(stmt.id);
    });
  }
}

/// `properties` has those of the function's asserts, in order, if another copy of it has come before.
void Observers::addThoseIn(ir::FunctionId function, ir::Body& body, std::vector<uint32_t>& properties,
                           size_t& asserts) {
  for (size_t i = 0; i < body.size(); ++i) {
    ir::Stmt& stmt = body[i];
    for (ir::Arm& arm : stmt.arms) addThoseIn(function, arm.body, properties, asserts);
    if (stmt.kind != ir::StmtKind::Assert && stmt.kind != ir::StmtKind::Assume) continue;
    const std::string text = ir::spell(in_.program, withoutMessage(in_.program, asserted(in_.program, stmt.value)));
    if (stmt.kind == ir::StmtKind::Assume) {
      stmt.id = static_cast<uint32_t>(in_.program.assumptions.size());
      in_.program.assumptions.push_back(text);
      continue;
    }
    if (asserts == properties.size()) {
      properties.push_back(static_cast<uint32_t>(in_.result.properties.size()));
      in_.result.sites.push_back({in_.program.probeCount, Site::When::False, stmt.value});
      in_.result.properties.push_back({text, stmt.location, in_.program.probeCount++});
    }
    const uint32_t property = properties[asserts++];
    checks_.push_back({property, function, &body, i});
    in_.before(stmt).push_back(
        ir::makeProbe(in_.result.properties[property].violation, in_.build.apply(Op::Not, stmt.value)));
  }
}

std::vector<std::string> Observers::namesOf(const Check& check) const {
  const ir::Program& program = in_.program;
  const ir::Stmt& stmt = (*check.body)[check.index];
  const ir::Function& function = program.functions[check.function];
  std::vector<std::string> names{function.name, function.modelName};
  if (stmt.location.file != ir::kNone)
    names.push_back(program.files[stmt.location.file].name + ":" + std::to_string(stmt.location.line));
  const ir::Expr& read = program.exprs[ir::withoutConversions(program, asserted(program, stmt.value))];
  if (read.op != Op::Load) return names;
  const std::string name = ir::lastNameOf(program, read.a);
  names.push_back(name);
  const ir::Expr& place = program.exprs[read.a];
  if (place.op == Op::Variable) names.push_back(program.variables[place.value].modelName);
  if (place.op != Op::Member) return names;
  for (const ir::Field& field : program.types[program.exprs[place.a].type].fields) {
    if (field.name == name) names.push_back(field.modelName);
  }
  return names;
}

std::vector<uint32_t> Observers::named(const std::string& name) const {
  const auto fits = [&](const std::string& own) { return own == name || own.ends_with("::" + name); };
  std::vector<uint32_t> properties;
  for (const Check& check : checks_) {
    if (std::ranges::any_of(namesOf(check), fits) && std::ranges::count(properties, check.property) == 0)
      properties.push_back(check.property);
  }
  return properties;
}

std::vector<std::string> Observers::names() const {
  std::vector<std::string> all;
  for (const Check& check : checks_) {
    for (std::string& name : namesOf(check)) {
      if (!name.empty()) all.push_back(std::move(name));
    }
  }
  return all;
}

Situation Observers::conditionOf(uint32_t property) const {
  const ir::Program& program = in_.program;
  const Check& check = *std::ranges::find(checks_, property, &Check::property);
  const Computed negated = negatedCondition(program, *check.body, check.index);
  std::string text = in_.result.properties[property].text + " is checked";
  if (negated.value != ir::kNone)
    text += " while " + ir::spell(program, program.exprs[sourceOf(program, *check.body, negated).value].a) + " is true";
  return {.text = text, .location = (*check.body)[negated.index].location};
}

void Observers::probeCondition(uint32_t property, ir::ProbeId probe) {
  bool isFirstCopy = true;
  for (const Check& check : checks_) {
    if (check.property != property) continue;
    const Computed negated = negatedCondition(in_.program, *check.body, check.index);
    const ir::Stmt& stmt = (*check.body)[negated.index];
    const bool isAlways = negated.value == ir::kNone;
    in_.before(stmt).push_back(ir::makeProbe(probe, isAlways ? ir::kNone : in_.build.apply(Op::Not, negated.value)));
    if (!std::exchange(isFirstCopy, false)) continue;
    in_.result.sites.push_back(isAlways ? Site{probe, Site::When::Evaluated, stmt.value}
                                        : Site{probe, Site::When::False, negated.value});
  }
}

}  // namespace tecs::coverage

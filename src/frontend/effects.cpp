#include "frontend/effects.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "ir/builder.h"
#include "support/error.h"

namespace tecs::frontend {

using ir::Body;
using ir::ExprId;
using ir::FunctionId;
using ir::kNone;
using ir::Op;
using ir::StmtKind;

namespace {

/// Tells cheaply that code writes nothing but the locals of the functions it calls.
class Purity {
 public:
  explicit Purity(const ir::Program& program) : program_(program) {}

  /// Locals of `owner` may be written too.
  bool holds(const Body& body, FunctionId owner) {
    bool pure = true;
    ir::forEachStmt(body, [&](const ir::Stmt& statement) {
      if (statement.place != kNone) pure = pure && isLocal(variableAround(program_, statement.place), owner);
      if (statement.kind == StmtKind::Call) pure = pure && holds(statement.id);
    });
    return pure;
  }

 private:
  bool holds(FunctionId function) {
    if (!known_.contains(function)) known_.emplace(function, holds(program_.functions[function].body, function));
    return known_[function];
  }

  bool isLocal(ir::VariableId id, FunctionId owner) const {
    if (id == kNone) return false;
    const ir::Variable& variable = program_.variables[id];
    return variable.storage != ir::Storage::Persistent && (variable.madeUp || variable.function == owner);
  }

  const ir::Program& program_;
  std::map<FunctionId, bool> known_;
};

bool overlap(Cells a, Cells b) { return a.first < b.first + b.count && b.first < a.first + a.count; }

bool reaches(const ir::Program& program, FunctionId from, FunctionId target, std::set<FunctionId>& seen) {
  if (!seen.insert(from).second) return false;
  bool found = from == target;
  ir::forEachStmt(program.functions[from].body, [&](const ir::Stmt& statement) {
    found = found || (statement.kind == StmtKind::Call && reaches(program, statement.id, target, seen));
  });
  return found;
}

/// Whether it reads a struct as a row of numbers.
bool spreadsStruct(const ir::Program& program, const ir::Expr& expr) {
  return expr.op == Op::AddressOf && expr.count > 1 &&
         program.types[program.exprs[expr.a].type].kind == ir::TypeKind::Struct;
}

/// Whether it reads a row of numbers as a struct.
bool gathersStruct(const ir::Program& program, const ir::Expr& expr) {
  return expr.op == Op::Deref && program.types[expr.type].kind == ir::TypeKind::Struct &&
         program.exprs[expr.a].op == Op::Advance && program.exprs[expr.a].value != program.types[expr.type].cells;
}

/// Whether a field may lie in any element of an array, and not only in the first.
bool hasStructsOverArrays(const ir::Program& program) {
  return std::ranges::any_of(program.exprs, [&](const ir::Expr& expr) { return gathersStruct(program, expr); });
}

}  // namespace

ir::Address representative(const ir::Program& program, ir::Address cell) {
  const ir::Types& types = program.types;
  ir::TypeId type = program.variableAt(cell).type;
  ir::Address result = program.variableAt(cell).address;
  uint32_t offset = cell - result;
  while (!types[type].isScalar() && types[type].cells > 0) {
    const ir::Type& whole = types[type];
    if (whole.kind == ir::TypeKind::Array) {
      offset %= types[whole.element].cells;
      type = whole.element;
    } else {
      const ir::Field& field = *std::prev(std::ranges::upper_bound(whole.fields, offset, {}, &ir::Field::offset));
      result += field.offset;
      offset -= field.offset;
      type = field.type;
    }
  }
  return result;
}

ir::VariableId variableAround(const ir::Program& program, ExprId place) {
  const ir::Expr* expr = &program.exprs[place];
  while (expr->op == Op::Member || expr->op == Op::Element) expr = &program.exprs[expr->a];
  return expr->op == Op::Variable ? static_cast<ir::VariableId>(expr->value) : kNone;
}

bool Effects::Value::absorb(const Value& other) {
  const auto before = std::pair(targets.size(), influenced);
  targets.insert(other.targets.begin(), other.targets.end());
  influenced = influenced || other.influenced;
  return before != std::pair(targets.size(), influenced);
}

Effects::Effects(const ir::Program& program, const std::vector<Cells>& sources)
    : program_(program), flags_(program.initialMemory.size()), hasStructsOverArrays_(hasStructsOverArrays(program)) {
  for (const Cells cells : sources) mark(cells, kInfluenced);
  addInitialPointers();
  do {
    changed_ = false;
    for (const FunctionId entry : {program.init, program.cycle}) {
      function_ = entry;
      run(program.functions[entry].body, false);
    }
  } while (changed_);
  arguments_ = allArguments_;
}

std::set<ir::Address> Effects::targetsOf(ExprId id) { return evaluate(id).targets; }

void Effects::addInitialPointers() {
  for (const ir::Variable& variable : program_.variables) {
    if (variable.storage == ir::Storage::Automatic) continue;
    ir::forEachScalar(program_.types, variable.type, [&](uint32_t offset, ir::TypeId type) {
      const ir::Pointer pointer = ir::Pointer::unpack(program_.initialMemory[variable.address + offset]);
      if (program_.types[type].kind != ir::TypeKind::Pointer || pointer.before + pointer.remaining == 0) return;
      // One past the end of an array: any cell of the array may be meant.
      for (uint32_t back = pointer.remaining == 0 ? 1 : 0; back <= pointer.address; ++back) {
        pointers_[representative(program_, variable.address + offset)].targets.insert(
            representative(program_, pointer.address - back));
        if (back == 0 || program_.variableAt(pointer.address - 1).address == pointer.address - back) break;
      }
    });
  }
}

ir::Address Effects::standIn(size_t cell) const {
  const auto address = static_cast<ir::Address>(cell);
  return hasStructsOverArrays_ ? representative(program_, address) : address;
}

bool Effects::any(Cells cells, uint8_t flag) const {
  const size_t end = std::min<size_t>(size_t{cells.first} + cells.count, flags_.size());
  for (size_t cell = cells.first; cell < end; ++cell) {
    if (((flags_[cell] | flags_[standIn(cell)]) & flag) != 0) return true;
  }
  return false;
}

void Effects::mark(Cells cells, uint8_t flag) {
  const size_t end = std::min<size_t>(size_t{cells.first} + cells.count, flags_.size());
  for (size_t cell = cells.first; cell < end; ++cell) {
    if (flag == kInfluenced && (flags_[cell] & flags_[standIn(cell)] & flag) == 0) changed_ = true;
    flags_[cell] |= flag;
    flags_[standIn(cell)] |= flag;
  }
}

void Effects::touch(Cells cells, bool writes) {
  mark(cells, writes ? kWritten : kRead);
  if (accesses_ != nullptr) accesses_->push_back({cells, writes});
}

Effects::Value Effects::evaluate(ExprId id) {
  if (id == kNone) return {};
  const ir::Expr& expr = program_.exprs[id];
  if (expr.op == Op::Variable) return {{program_.variables[expr.value].address}};
  Value value = evaluate(expr.a);
  if (expr.op == Op::Load) return load(value);
  if (expr.op == Op::Member) {
    for (const ir::Address target : std::exchange(value.targets, {})) {
      if (target + expr.value < flags_.size()) value.targets.insert(standIn(target + expr.value));
    }
  }
  if (spreadsStruct(program_, expr)) {
    for (const ir::Address target : std::exchange(value.targets, {})) {
      for (size_t cell = target; cell < std::min<size_t>(size_t{target} + expr.count, flags_.size()); ++cell)
        value.targets.insert(representative(program_, static_cast<ir::Address>(cell)));
    }
  }
  if (expr.op == Op::Advance && (program_.exprs[expr.b].op != Op::Constant || program_.exprs[expr.b].value != 0)) {
    for (const ir::Address target : value.targets) mark({target, 1}, kIndexed);
  }
  value.absorb(evaluate(expr.b));
  value.absorb(evaluate(expr.c));
  if (expr.op > Op::Advance && expr.scalar != ir::Scalar::Pointer) value.targets.clear();
  return value;
}

Effects::Value Effects::load(const Value& place) {
  Value value{{}, place.influenced};
  for (const ir::Address cell : place.targets) {
    touch({cell, 1}, false);
    value.influenced = value.influenced || isInfluenced({cell, 1});
    for (const auto* held : {&pointers_, &arguments_}) {
      if (const auto found = held->find(cell); found != held->end()) value.absorb(found->second);
    }
  }
  return value;
}

void Effects::store(const Value& place, const Value& value) {
  for (const ir::Address cell : place.targets) {
    touch({cell, 1}, true);
    if (place.influenced || value.influenced) mark({cell, 1}, kInfluenced);
    if (!value.targets.empty() && pointers_[cell].absorb({value.targets})) changed_ = true;
  }
}

void Effects::run(const Body& body, bool influenced) {
  for (const ir::Stmt& statement : body) run(statement, influenced || !cutShort_.empty());
}

void Effects::run(const ir::Stmt& statement, bool influenced) {
  switch (statement.kind) {
    case StmtKind::Assign: {
      Value value = evaluate(statement.value);
      value.influenced = value.influenced || influenced;
      store(evaluate(statement.place), value);
      break;
    }
    case StmtKind::Copy:
    case StmtKind::Zero: copy(statement, influenced); break;
    case StmtKind::Call: call(statement, influenced); break;
    case StmtKind::Exit:
      if (influenced) cutShort_.emplace(function_, statement.id);
      break;
    default:
      influenced = evaluate(statement.value).influenced || influenced;
      if (statement.kind == StmtKind::Probe && influenced) influencedProbes_.insert(statement.id);
      for (const ir::Arm& arm : statement.arms) run(arm.body, influenced);
      if (statement.kind == StmtKind::Block) cutShort_.erase({function_, statement.id});
      if (statement.kind == StmtKind::Loop && !influenced && !cutShort_.empty()) run(statement.arms[0].body, true);
  }
}

void Effects::copy(const ir::Stmt& statement, bool influenced) {
  const Value to = evaluate(statement.place);
  const Value from = evaluate(statement.value);
  for (const ir::Address target : to.targets) {
    touch({target, statement.cells}, true);
    if (influenced || to.influenced || from.influenced) mark({target, statement.cells}, kInfluenced);
    for (const ir::Address source : from.targets) {
      touch({source, statement.cells}, false);
      // A parameter has its value from its call.
      if (arguments_.contains(source)) store({{target}}, arguments_.at(source));
      for (uint32_t i = 0; i < statement.cells; ++i) {
        if (isInfluenced({source + i, 1})) mark({target + i, 1}, kInfluenced);
      }
      const std::map<ir::Address, Value> moved(pointers_.lower_bound(source),
                                               pointers_.lower_bound(source + statement.cells));
      for (const auto& [cell, pointer] : moved)
        changed_ = pointers_[cell - source + target].absorb(pointer) || changed_;
    }
  }
}

void Effects::call(const ir::Stmt& statement, bool influenced) {
  const ir::Function& callee = program_.functions[statement.id];
  for (size_t i = 0; i < statement.arguments.size(); ++i) {
    const ir::Address cell = program_.variables[callee.parameters[i]].address;
    const Value argument = evaluate(statement.arguments[i]);
    allArguments_[cell].absorb(argument);
    arguments_[cell] = argument;
  }
  const FunctionId caller = std::exchange(function_, statement.id);
  run(callee.body, influenced);
  function_ = caller;
  if (statement.place == kNone) return;
  store(evaluate(statement.place), load({{program_.variables[callee.result].address}, influenced}));
}

bool Effects::isPrivate(ir::Address cell, FunctionId function) const {
  const ir::Variable& variable = program_.variableAt(cell);
  // The order of two calls of a stub only decides which takes which inputs. No proof depends on that, and the
  // replay checks it for tests.
  if (variable.madeUp && variable.name.starts_with("tecs_calls_")) return true;
  if (variable.storage != ir::Storage::Automatic && variable.storage != ir::Storage::Scratch) return false;
  if (variable.madeUp) return true;
  std::set<FunctionId> seen;
  // A caller's local can only be reached through an argument.
  return variable.function != function && reaches(program_, function, variable.function, seen);
}

bool Effects::orderMatters(const Unsequenced& group) {
  std::vector<Access> earlier;
  for (const Unsequenced::Operand& operand : group.operands) {
    std::vector<Access> accesses;
    arguments_ = allArguments_;
    accesses_ = &accesses;
    run(operand.effects, false);
    evaluate(operand.result);
    accesses_ = nullptr;
    for (const Access& a : accesses) {
      for (const Access& b : earlier) {
        if (!(a.writes || b.writes) || !overlap(a.cells, b.cells)) continue;
        if (!isPrivate(std::max(a.cells.first, b.cells.first), group.function)) return true;
      }
    }
    earlier.insert(earlier.end(), accesses.begin(), accesses.end());
  }
  return false;
}

void checkEvaluationOrder(const ir::Program& program, const std::vector<Unsequenced>& groups) {
  Purity purity(program);
  std::optional<Effects> effects;
  for (const Unsequenced& group : groups) {
    const auto isPure = [&](const Unsequenced::Operand& operand) { return purity.holds(operand.effects, kNone); };
    if (group.location.file == kNone || std::ranges::all_of(group.operands, isPure)) continue;
    if (!effects) effects.emplace(program);
    if (!effects->orderMatters(group)) continue;
    throw InputError(program.files[group.location.file].path, group.location.line,
                     "the result may depend on the order in which the compiler evaluates these operands; put the "
                     "call in a statement of its own");
  }
}

void markStubbedOutputs(ir::Program& program) {
  std::vector<Cells> sources;
  for (const ir::Port& input : program.inputs) {
    if (input.stubbed) sources.push_back({input.address, program.types[input.type].cells});
  }
  if (sources.empty()) return;
  const Effects effects(program, sources);
  for (ir::Port& output : program.outputs)
    output.stubbed = effects.isInfluenced({output.address, program.types[output.type].cells});
}

}  // namespace tecs::frontend

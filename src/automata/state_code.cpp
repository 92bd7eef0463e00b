#include "automata/state_code.h"

#include <algorithm>

#include "ir/builder.h"
#include "ir/spelling.h"

namespace tecs::automata {
namespace {

using ir::Op;
using ir::Stmt;
using ir::StmtKind;

/// A place, as an offset into what a variable is or points to. All elements of an array are one.
struct Key {
  ir::VariableId variable = ir::kNone;
  uint64_t offset = 0;

  auto operator<=>(const Key&) const = default;
};

Key keyOf(const ir::Program& program, ir::ExprId place) {
  Key key;
  for (ir::ExprId id = place; id != ir::kNone; id = program.exprs[id].a) {
    const ir::Expr& expr = program.exprs[id];
    if (expr.op == Op::Member) key.offset += expr.value;
    if (expr.op == Op::Variable) key.variable = static_cast<ir::VariableId>(expr.value);
  }
  return key;
}

/// Follows the values of one type of states through one function, in the order of its statements.
class Flow {
 public:
  Flow(const ir::Program& program, StateCode& code) : program_(program), code_(code) {}

  void run() {
    walk(program_.functions[code_.function].body, false);
    const bool anyStrong = std::ranges::any_of(switches_, &Switch::onAssigned);
    for (const Switch& found : switches_) readCases(found, anyStrong);
    if (code_.bodies.empty()) {
      for (const Switch& found : switches_) {
        if (found.onAssigned == anyStrong) code_.bodies.push_back(found.stmt->location);
      }
    }
    if (!code_.initial) code_.initial = valueAtStart();
  }

 private:
  /// Where a place's value may have come from.
  struct Origins {
    /// Constants assigned inside a case, and outside any.
    std::set<const Stmt*> assignments;
    std::set<ir::Word> defaults;
    /// Places that were read before they were written.
    std::set<ir::ExprId> memories;
    bool testsFired = false;
  };
  using Values = std::map<Key, Origins>;

  struct Switch {
    const Stmt* stmt;
    bool onAssigned;
  };

  bool isLabelType(ir::TypeId type) const {
    return type != ir::kNone && program_.naming.dataflow.transitionType.isIn(program_.types[type].name);
  }
  bool assignsConstant(const Stmt& stmt) const {
    return stmt.kind == StmtKind::Assign && unconverted(program_, stmt.value).op == Op::Constant;
  }
  bool assignsState(const Stmt& stmt) const {
    return assignsConstant(stmt) && program_.exprs[stmt.place].type == code_.type;
  }
  /// The name of the transition whose constant a statement assigns, else empty.
  std::string labelOf(const Stmt& stmt) const {
    if (!assignsConstant(stmt) || !isLabelType(program_.exprs[stmt.place].type)) return "";
    const auto& labels = program_.types[program_.exprs[stmt.place].type].enumerators;
    const auto label = std::ranges::find(labels, static_cast<int64_t>(unconverted(program_, stmt.value).value),
                                         &ir::Enumerator::value);
    return label == labels.end() || label == labels.begin() ? "" : label->name;
  }

  Origins originsOf(ir::ExprId id) const {
    const ir::Expr& expr = unconverted(program_, id);
    if (expr.op == Op::NotEqual) return {.testsFired = isLabelType(unconverted(program_, expr.a).type)};
    if (expr.op != Op::Load) return {};
    if (const auto known = values_.find(keyOf(program_, expr.a)); known != values_.end()) return known->second;
    return expr.type == code_.type ? Origins{.memories = {expr.a}} : Origins{};
  }

  void walk(const ir::Body& body, bool inCase) {
    for (const Stmt& stmt : body) {
      if (stmt.kind == StmtKind::Assign) assign(stmt, inCase);
      if (stmt.kind == StmtKind::If && originsOf(stmt.value).testsFired) firedTests_.insert(&stmt);
      const bool own = stmt.kind == StmtKind::Switch && unconverted(program_, stmt.value).type == code_.type;
      if (own) noteSwitch(stmt);
      if (!stmt.arms.empty()) walkArms(stmt, inCase || own);
    }
  }

  void walkArms(const Stmt& stmt, bool inCase) {
    const Values before = values_;
    Values merged;
    for (const ir::Arm& arm : stmt.arms) {
      values_ = before;
      walk(arm.body, inCase);
      for (auto& [key, origins] : values_) {
        Origins& all = merged[key];
        all.assignments.merge(origins.assignments);
        all.defaults.merge(origins.defaults);
        all.memories.merge(origins.memories);
        all.testsFired |= origins.testsFired;
      }
    }
    values_ = std::move(merged);
  }

  void assign(const Stmt& stmt, bool inCase) {
    if (const std::string label = labelOf(stmt); inCase && !label.empty()) code_.labels[label].push_back(stmt.location);
    Origins origins = originsOf(stmt.value);
    if (assignsState(stmt) && inCase) origins.assignments = {&stmt};
    if (assignsState(stmt) && !inCase) origins.defaults = {unconverted(program_, stmt.value).value};
    const Key key = keyOf(program_, stmt.place);
    if (origins.testsFired || program_.exprs[stmt.place].type == code_.type) {
      values_[key] = std::move(origins);
    } else {
      values_.erase(key);
    }
  }

  void noteSwitch(const Stmt& stmt) {
    Origins origins = originsOf(stmt.value);
    switches_.push_back({&stmt, !origins.assignments.empty()});
    switchedOn_.merge(origins.assignments);
    if (origins.defaults.size() == 1) code_.initial = *origins.defaults.begin();
    for (const ir::ExprId place : origins.memories) code_.memories.insert(ir::lastNameOf(program_, place));
  }

  void readCases(const Switch& found, bool anyStrong) {
    bool holdsBodies = false;
    for (const ir::Arm& arm : found.stmt->arms) {
      Departure departure{.choice = choiceIn(arm.body)};
      if (departure.choice && departure.choice->empty()) continue;
      ir::forEachStmt(arm.body, [&](const Stmt& stmt) { departure.strong |= switchedOn_.contains(&stmt); });
      // Strong transitions leave the selected state, and weak ones the active state.
      const bool inPlace = departure.strong ? !found.onAssigned : found.onAssigned == anyStrong;
      if (!inPlace || arm.values.size() != 1) departure.choice.reset();
      holdsBodies |= inPlace && !departure.strong;
      for (const ir::Word value : arm.values) {
        departure.source = value;
        code_.departures.push_back(departure);
      }
    }
    if (holdsBodies) code_.bodies.push_back(found.stmt->location);
  }

  std::optional<Choice> choiceIn(const ir::Body& body) const {
    Choice result;
    for (const Stmt& stmt : body) {
      std::optional<Choice> choice = choiceOf(stmt);
      if (!choice || (!choice->empty() && !result.empty())) return std::nullopt;
      if (!choice->empty()) result = std::move(*choice);
    }
    result.labelled |= std::ranges::any_of(body, [&](const Stmt& stmt) { return !labelOf(stmt).empty(); });
    return result;
  }

  std::optional<Choice> choiceOf(const Stmt& stmt) const {
    if (assignsState(stmt)) return Choice{&stmt, unconverted(program_, stmt.value).value};
    Choice node{.testsFired = firedTests_.contains(&stmt)};
    for (const ir::Arm& arm : stmt.arms) {
      std::optional<Choice> choice = choiceIn(arm.body);
      if (!choice) return std::nullopt;
      node.arms.push_back(std::move(*choice));
    }
    if (std::ranges::all_of(node.arms, &Choice::empty)) return Choice{};
    if (stmt.kind == StmtKind::Block) return node.arms.front();
    return stmt.kind == StmtKind::If ? std::optional(node) : std::nullopt;
  }

  /// What the init and reset functions put in the machine's memory.
  std::optional<ir::Word> valueAtStart() const {
    std::optional<ir::Word> value;
    for (const ir::Function& function : program_.functions) {
      if (function.measured) continue;
      ir::forEachStmt(function.body, [&](const Stmt& stmt) {
        if (assignsState(stmt) && code_.memories.contains(ir::lastNameOf(program_, stmt.place))) {
          value = unconverted(program_, stmt.value).value;
        }
      });
    }
    return value;
  }

  const ir::Program& program_;
  StateCode& code_;
  Values values_;
  std::vector<Switch> switches_;
  std::set<const Stmt*> switchedOn_;
  std::set<const Stmt*> firedTests_;
};

void findSwitches(const ir::Program& program, const ir::Body& body, const TypeTest& holdsStates,
                  const StateCode& around, std::vector<StateCode>& found) {
  for (const Stmt& stmt : body) {
    const ir::TypeId type = stmt.kind == StmtKind::Switch ? unconverted(program, stmt.value).type : ir::kNone;
    const bool onStates =
        type != ir::kNone && program.types[type].kind == ir::TypeKind::Enum && holdsStates(program.types[type]);
    if (onStates && std::ranges::find(found, type, &StateCode::type) == found.end()) {
      found.push_back({.function = around.function, .type = type, .parent = around.parent});
    }
    for (const ir::Arm& arm : stmt.arms) {
      if (onStates && arm.values.size() == 1) {
        findSwitches(program, arm.body, holdsStates, {.function = around.function, .parent = {{type, arm.values[0]}}},
                     found);
      } else {
        findSwitches(program, arm.body, holdsStates, around, found);
      }
    }
  }
}

}  // namespace

std::vector<const Choice*> Choice::leaves() const {
  if (assignment != nullptr) return {this};
  std::vector<const Choice*> all;
  for (const Choice& arm : arms) std::ranges::copy(arm.leaves(), std::back_inserter(all));
  return all;
}

std::vector<StateCode> analyseMachines(const ir::Program& program, ir::FunctionId function,
                                       const TypeTest& holdsStates) {
  std::vector<StateCode> found;
  findSwitches(program, program.functions[function].body, holdsStates, {.function = function}, found);
  for (StateCode& code : found) Flow(program, code).run();
  return found;
}

const ir::Expr& unconverted(const ir::Program& program, ir::ExprId id) {
  return program.exprs[ir::withoutConversions(program, id)];
}

std::vector<ir::Address> cellsNamed(const ir::Program& program, ir::TypeId type, const std::set<std::string>& names) {
  std::vector<bool> holds(program.types.size());
  std::vector<bool> known(program.types.size());
  std::vector<ir::Address> cells;
  // Contexts can have millions of cells, so only the parts that hold the type are entered.
  const std::function<void(ir::TypeId, ir::Address, const std::string&)> enter = [&](ir::TypeId id, ir::Address at,
                                                                                     const std::string& name) {
    if (known[id] && !holds[id]) return;
    const ir::Type& outer = program.types[id];
    if (id == type && names.contains(name)) cells.push_back(at);
    bool found = id == type;
    for (const ir::Field& field : outer.fields) {
      enter(field.type, at + field.offset, field.name);
      found |= holds[field.type];
    }
    for (uint32_t i = 0; outer.kind == ir::TypeKind::Array && i < outer.count && (i == 0 || found); ++i) {
      enter(outer.element, at + i * program.types[outer.element].cells, name);
      found = holds[outer.element];
    }
    known[id] = true;
    holds[id] = found;
  };
  for (const ir::Variable& variable : program.variables) {
    if (variable.storage == ir::Storage::Persistent) enter(variable.type, variable.address, variable.name);
  }
  return cells;
}

}  // namespace tecs::automata

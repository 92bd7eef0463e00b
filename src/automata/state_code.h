#pragma once

#include <map>
#include <optional>
#include <set>

#include "ir/program.h"

namespace tecs::automata {

/// How the code of one state picks the state that follows.
struct Choice {
  /// Of a leaf: the assignment of the constant `target`. Null in an inner node, and where nothing is assigned.
  const ir::Stmt* assignment = nullptr;
  ir::Word target = 0;
  /// Of a leaf: the constant of some transition is assigned beside it.
  bool labelled = false;
  /// The two arms of an If.
  std::vector<Choice> arms;
  /// The If tests whether a strong transition has fired in this cycle.
  bool testsFired = false;

  bool empty() const { return assignment == nullptr && arms.empty(); }
  std::vector<const Choice*> leaves() const;
};

/// One case of a Switch on the state, with assignments of state constants in it.
struct Departure {
  ir::Word source = 0;
  /// What it assigns becomes the active state in the same cycle.
  bool strong = false;
  /// Nothing if one assignment may override another.
  std::optional<Choice> choice;
};

/// What one function does with one type of states, in the code of KCG or Scade One.
struct StateCode {
  ir::FunctionId function = ir::kNone;
  ir::TypeId type = ir::kNone;
  std::vector<Departure> departures;
  /// The switches whose cases are the states' bodies.
  std::vector<ir::Location> bodies;
  /// The assignments of each transition's constant, by its name.
  std::map<std::string, std::vector<ir::Location>> labels;
  std::optional<ir::Word> initial;
  /// The fields or variables that keep the state between cycles.
  std::set<std::string> memories;
  /// The type and the state of the case that it is nested in.
  std::optional<std::pair<ir::TypeId, ir::Word>> parent;
};

using TypeTest = std::function<bool(const ir::Type&)>;

/// Of each enum that the function switches on and that `holdsStates`, outer machines first.
std::vector<StateCode> analyseMachines(const ir::Program& program, ir::FunctionId function,
                                       const TypeTest& holdsStates);

/// Looks through conversions.
const ir::Expr& unconverted(const ir::Program& program, ir::ExprId id);
/// The Persistent cells of this type whose field or variable has one of these names.
std::vector<ir::Address> cellsNamed(const ir::Program& program, ir::TypeId type, const std::set<std::string>& names);

}  // namespace tecs::automata

#pragma once

#include <string>
#include <vector>

#include "ir/program.h"

namespace tecs::automata {

struct State {
  std::string name;
  /// Its enumerator.
  std::string cName;
  ir::Word value = 0;
  bool initial = false;
  /// It is active exactly when one of these runs: an assignment, or its case of a Switch.
  std::vector<ir::Location> sites;
};

struct Transition {
  /// Indexes into StateMachine::states.
  uint32_t source = 0;
  uint32_t target = 0;
  bool weak = false;
  /// Such as `2`, or `1.2` for a branch of a fork.
  std::string priority;
  /// Its enumerator, which optimised code rarely uses.
  std::string cName;
  /// It fires exactly when one of these assignments, or in a chart one of these calls, runs.
  std::vector<ir::Location> sites;
  /// Why there are none.
  std::string missing;
  /// Its sites assign its guard, and it fires only if they assign true.
  bool byGuard = false;
};

struct StateMachine {
  /// The path inside its operator, such as `Mode:Run:Sub`.
  std::string name;
  std::vector<State> states;
  /// By source, then by priority.
  std::vector<Transition> transitions;
  ir::FunctionId function = ir::kNone;
  /// The enum of its states, and the switches on the active one. Neither in a chart, nor if the machine has no code.
  ir::TypeId type = ir::kNone;
  std::vector<ir::Location> activations;
  /// The cells that keep its state between cycles, one for each instance.
  std::vector<ir::Address> cells;

  std::string describe(const Transition& t) const {
    return states[t.source].name + " -> " + states[t.target].name + " (" + (t.weak ? "weak" : "strong") +
           ", priority " + t.priority + ")";
  }
};

/// The SCADE machines of one function, outer ones first. `mapped` are those that the mapping file lists
/// for it. One that it lacks, or describes otherwise than the code has it, is read from the code alone.
std::vector<StateMachine> locateMachines(const ir::Program& program, ir::FunctionId function,
                                         std::vector<StateMachine> mapped);

}  // namespace tecs::automata

#pragma once

#include <string>
#include <vector>

#include "ir/program.h"

namespace tecs::model {

/// A statement's number in its function, in the order of ir::forEachStmt.
using Site = uint32_t;

struct State {
  std::string name;
  /// Its enumerator.
  std::string cName;
  ir::Word value = 0;
  bool initial = false;
};

struct Transition {
  /// Indexes into Machine::states.
  uint32_t source = 0;
  uint32_t target = 0;
  bool weak = false;
  /// Such as `2`, or `1.2` for a branch of a fork. Empty if not known.
  std::string priority;
  /// Its enumerator, which optimised code rarely uses.
  std::string cName;
  /// The assignments that run when it fires. None if the code does not tell.
  std::vector<Site> sites;
  /// It fires only if its site also assigns true: a self-loop of which only the restart flag is left.
  bool byRestartFlag = false;
};

struct Machine {
  /// The path inside its operator, such as `Mode:Run:Sub`.
  std::string name;
  std::vector<State> states;
  std::vector<Transition> transitions;
  ir::FunctionId function = ir::kNone;
  /// The enum of its states. kNone if the machine has no code.
  ir::TypeId type = ir::kNone;
  /// Switches on the active state or, if there are none, assignments of it.
  std::vector<Site> activations;

  std::string describe(const Transition& t) const {
    return states[t.source].name + " -> " + states[t.target].name + " (" + (t.weak ? "weak" : "strong") +
           (t.priority.empty() ? "" : ", priority " + t.priority) + ")";
  }
};

/// Finds the machines of one function in its code. `mapped` are those that the mapping file lists for it.
std::vector<Machine> locateMachines(const ir::Program& program, ir::FunctionId function,
                                    const std::vector<Machine>& mapped);

}  // namespace tecs::model

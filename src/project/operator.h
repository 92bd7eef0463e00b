#pragma once

#include <string>
#include <vector>

#include "automata/state_machine.h"
#include "frontend/build_plan.h"
#include "ir/program.h"

namespace tecs::project {

/// One operator as tecs understands it.
struct Operator {
  /// The C name of its cycle function.
  std::string name;
  /// Such as `Pkg::Op`.
  std::string modelName;
  ir::Program program;
  std::vector<automata::StateMachine> machines;
  frontend::BuildPlan build;
  /// What tecs supplied or guessed, for the user to read.
  std::vector<std::string> notes;
};

}  // namespace tecs::project

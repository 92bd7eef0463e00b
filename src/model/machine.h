#pragma once

#include <string>
#include <vector>

#include "ir/program.h"

namespace tecs::model {

struct State {
  std::string name;
  /// The value that stands for it in the C.
  ir::Word value = 0;
  bool initial = false;
};

struct Transition {
  /// Indexes into Machine::states.
  uint32_t source = 0;
  uint32_t target = 0;
  bool weak = false;
  /// Such as `2`, or `1.2` for a branch of a fork.
  std::string priority;
};

struct Machine {
  /// The path inside its operator, such as `Mode:Run:Sub`.
  std::string name;
  ir::FunctionId function = ir::kNone;
  std::vector<State> states;
  std::vector<Transition> transitions;
  /// Of a nested machine: indexes of the machine and the state that hold it.
  uint32_t parent = ir::kNone;
  uint32_t parentState = ir::kNone;
};

}  // namespace tecs::model

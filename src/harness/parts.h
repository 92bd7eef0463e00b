#pragma once

#include "frontend/build_plan.h"

namespace tecs::harness {

using Port = frontend::Harness::Port;

/// What starts the name of the variable that is passed for a parameter of the root.
constexpr std::string_view kArgumentPrefix = "tecs_p_";

/// Takes the pieces of a harness, in any order.
struct Parts {
  /// Before any of the user's headers.
  std::string macros;
  std::string declarations;
  std::string init;
  std::string beforeCycle;
  std::string cycle;
  std::vector<Port> inputs;
  std::vector<Port> outputs;

  frontend::Harness assemble() const {
    return {macros + declarations + "\nvoid tecs_init(void) {\n" + init + "}\n\nvoid tecs_cycle(void) {\n" +
                beforeCycle + cycle + "}\n",
            inputs, outputs};
  }
};

}  // namespace tecs::harness

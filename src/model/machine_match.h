#pragma once

#include "model/machine.h"
#include "model/machine_code.h"

namespace tecs::model {

/// Gives each transition of a declared machine its sites, or the reason why it has none.
void locateTransitions(const ir::Program& program, Machine& machine, const MachineCode& code);

/// The transitions that the code alone shows. A self-loop that looks like staying is not among them.
std::vector<Transition> inferTransitions(const std::vector<State>& states, const MachineCode& code);

}  // namespace tecs::model

#pragma once

#include "automata/state_code.h"
#include "automata/state_machine.h"

namespace tecs::automata {

/// Gives each transition of a declared machine its sites, or the reason why it has none.
void locateTransitions(const ir::Program& program, StateMachine& machine, const StateCode& code);

/// The transitions that the code alone shows. A self-loop that looks like staying is not among them.
std::vector<Transition> inferTransitions(const std::vector<State>& states, const StateCode& code);

}  // namespace tecs::automata

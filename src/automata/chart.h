#pragma once

#include "automata/state_machine.h"

namespace tecs::automata {

/// The machines of Stateflow, Yakindu and hand-written C, which overwrite one variable with the state
/// that they enter. A transition is such an assignment in code that runs only while one state is active.
std::vector<StateMachine> findCharts(const ir::Program& program);

}  // namespace tecs::automata

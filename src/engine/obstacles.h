#pragma once

#include <string>

#include "symbolic/circuit.h"

/// What keeps a goal undecided, in sentences that say what the user can do about it.
namespace tecs::engine {

/// Of a give-up that some run comes to, and which so prevents every proof.
std::string describeBlocker(const ir::Program& program, const symbolic::GiveUp& giveUp);

/// Of the stub or the hard operator that lies nearest before `goal`. Empty if there is none.
std::string describeHardPart(const ir::Program& program, const symbolic::Circuit& circuit, logic::Term goal);

}  // namespace tecs::engine

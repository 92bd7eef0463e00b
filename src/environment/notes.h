#pragma once

#include "environment/environment.h"
#include "harness/ports.h"

namespace tecs::environment {

/// By function outside the cycle: the memories that are in doubt because it writes them.
using WrittenBy = std::map<std::string, std::set<std::string>>;

/// Tells the user what keeps proofs from trusting a memory, and the way out.
std::vector<std::string> notesOn(sources::Sources& sources, const harness::Root& root, const Environment& environment,
                                 const WrittenBy& writtenBy);

/// Warns of the functions with objectives that code outside the cycle calls too. Empty if there are none.
std::string noteOnOtherCallers(const ir::Program& program, const std::map<std::string, std::string>& alsoCalledBy);

}  // namespace tecs::environment

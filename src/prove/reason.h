#pragma once

#include <string>

#include "prove/system.h"

namespace tecs::prove {

/// A proof as an engineer can paste it into a coverage justification, in the model's names.
std::string reasonFor(const ir::Program& program, const System& system, const Proof& proof);

/// Such as "`Mode` is `Run` while `lock` is false".
std::string describe(const ir::Program& program, const System& system, const Cube& cube);

}  // namespace tecs::prove

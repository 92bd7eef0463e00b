#pragma once

#include <string>

#include "prove/system.h"

namespace tecs::prove {

/// The argument of a proof as an engineer can paste it into a coverage justification, in the model's names. It leaves
/// out the premises.
std::string argumentFor(const ir::Program& program, const System& system, const Proof& proof);

/// That no reached state satisfies `cube`, such as "`Mode` is never `Run` while `lock` is false".
std::string describeFact(const ir::Program& program, const System& system, const Cube& cube);

/// Such as "`Mode` is `Run` while `lock` is false".
std::string describe(const ir::Program& program, const System& system, const Cube& cube);

}  // namespace tecs::prove

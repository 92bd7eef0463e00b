#pragma once

#include "prove/system.h"

namespace tecs::prove {

/// Guesses "once this flag has changed, that memory holds its constant", for each memory of `bad` that is only ever
/// given one constant, and each flag of `bad` that is written under the same conditions. That is how code remembers
/// the last value of an argument. It needs no samples, so it also serves an instance that no test has reached.
std::vector<Cube> guessFlaggedConstants(System& system, logic::Term bad);

}  // namespace tecs::prove

#pragma once

#include "prove/lemmas.h"

namespace tecs::prove {

/// Proves that `bad` is false in the first `depth` cycles, and after any `depth` cycles in which it
/// is false, given the lemmas proved so far. Both questions are asked again of a fresh solver.
std::optional<Proof> proveByKInduction(System& system, Lemmas& lemmas, logic::Term bad, unsigned depth,
                                       const Budget& budget);

}  // namespace tecs::prove

#pragma once

#include "prove/lemmas.h"

namespace tecs::prove {

/// k-induction (Sheeran, Singh and Stålmarck, "Checking Safety Properties Using Induction and a SAT-Solver", FMCAD
/// 2000), strengthened by the lemmas proved so far. It proves that the target's `bad` is false in the first `depth`
/// cycles, and after any `depth` cycles in which it is false. The first cycle of a run in which `bad` held would
/// contradict one of the two. Each question is asked again of a fresh solver.
std::optional<Proof> proveByKInduction(System& system, Lemmas& lemmas, const Target& target, unsigned depth,
                                       const Budget& budget);

}  // namespace tecs::prove

#pragma once

#include "prove/lemmas.h"

namespace tecs::prove {

/// Bradley's IC3, with word-level comparisons as literals. It needs no reached states to guess from,
/// and uses them only to end a counterexample early, and to spare hopeless generalizations.
/// Adds its invariant to `lemmas`, and gives support whose closure is inductive.
std::optional<Support> proveByIc3(System& system, Samples& samples, Evidence& evidence, Lemmas& lemmas, logic::Term bad,
                                  const Budget& budget);

}  // namespace tecs::prove

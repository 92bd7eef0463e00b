#pragma once

#include "prove/lemmas.h"

namespace tecs::prove {

/// IC3 (Bradley, "SAT-Based Model Checking without Unrolling", VMCAI 2011), in the form of Eén, Mishchenko and Brayton
/// ("Efficient Implementation of Property Directed Reachability", FMCAD 2011), with word-level comparisons as literals.
/// Frame k holds cubes that no run reaches within k cycles. It blocks the states that lead to the target, frame by
/// frame, until two frames are equal. Reached states only end a counterexample early, and spare hopeless
/// generalizations.
///
/// It adds its invariant to `lemmas` as guesses, and gives support whose closure should be inductive. The result is
/// sound because Lemmas::certify() then checks exactly that.
std::optional<Support> proveByIc3(System& system, Samples& samples, Evidence& evidence, Lemmas& lemmas,
                                  const Target& target, const Budget& budget);

}  // namespace tecs::prove

#pragma once

#include "coverage/objective.h"
#include "engine/engine.h"

/// The engine has searched and proved on a program in which tecs takes some things for granted, so that tests can be
/// found. No such guess may support a proof, so each proof is made again without them.
namespace tecs::pipeline {

/// Whether there is anything to make proofs again for.
bool hasGuesses(const project::Operator& op, const coverage::Instrumented& instrumented);

/// Leaves Unreachable only those verdicts of `outcome` that hold under no guess, and adds the declarations that they
/// rest on. The others become Undecided, with the guesses that they need. Gives the program that the proofs now speak
/// of, or null if that is still the task's.
std::shared_ptr<const ir::Program> confirmProofs(const project::Operator& op,
                                                 const coverage::Instrumented& instrumented,
                                                 const coverage::Request& request, const engine::Task& task,
                                                 engine::Outcome& outcome);

/// The same for a mutant that was proved equivalent. That proof is not made again, so it stands only if there is no
/// guess.
void confirmEquivalence(const project::Operator& op, ir::Verdict& verdict);

}  // namespace tecs::pipeline

#pragma once

#include "engine/worker.h"

namespace tecs::engine {

/// Where faults are goals, rules out those that the code just before them makes impossible. A guarded index in a loop
/// is hundreds of small questions, which are too large together. Only for use before the work has begun.
void ruleOutByNearbyCode(SharedState& shared);

/// Makes the proofs of a run honest about run-time errors.
///
/// The search ends its work on a goal as soon as a proof shows that no test can meet it. Such a proof may take any
/// fault to be absent, even one that comes after the goal, and its circuit gives each faulty operation some fixed
/// result. To call the goal unreachable takes more:
///
///   1. Each fault that matters gets an attempt at a witness or a proof.
///   2. A second circuit, in which every unknown result of a fault is havoc, shows which faults can influence which
///      goals. Those are added to what each proof needs. A write outside an array, or a null pointer that is followed,
///      can influence every goal.
///   3. A fault that occurs once another has, counts as witnessed too, although no run commits it first.
///   4. A proof that needs a witnessed fault, or one that comes after its goal, is sought again on a third circuit.
///      There the witnessed faults give havoc and are no premises, and the other premises end at the goal.
///
/// The audit only ever adds to what a proof needs, or replaces it by a new proof. So if the time runs out, the book is
/// still right, and more of its goals are undecided. `worker` is one of the run's, and no other may be at work.
void auditErrors(SharedState& shared, Worker& worker);

}  // namespace tecs::engine

#pragma once

#include <span>

#include "environment/environment.h"

namespace tecs::environment {

/// The cell that is 0 until the proof program has run its first cycle.
constexpr std::string_view kProofStarted = "tecs_proof_started";

/// `program` with the freedom that each of `free` has. It keeps the probes and the addresses, and can do all that
/// `program` can, so what it cannot reach is unreachable under no guess on those memories.
ir::Program proofProgram(ir::Program program, const Environment& environment, std::span<const Memory* const> free);

/// By probe: whether the values of a memory may have a say in it. It only serves to name guesses and declarations.
std::vector<bool> probesInfluencedBy(const ir::Program& program, const Memory& memory);

}  // namespace tecs::environment

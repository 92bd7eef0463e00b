#pragma once

#include "prove/system.h"
#include "symbolic/abstraction.h"

namespace tecs::prove {

/// What follows from the values that each memory can ever take, each considered alone. It is only a plan for
/// proofs, and none rests on it.
struct RangeArgument {
  /// Its roots are the probes that the ranges rule out, and it keeps the terms that show that.
  symbolic::Selection selection;
  /// Values that the kept memories never take.
  std::vector<Cube> facts;
};

/// Runs the circuit on ranges of values until no memory's range grows. Empty if that takes too long.
RangeArgument argueByRanges(const ir::Program& program, System& system, const Deadline& deadline);

}  // namespace tecs::prove

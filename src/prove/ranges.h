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

/// Abstract interpretation over intervals and small sets, with widening (Cousot and Cousot, POPL 1977): it runs the
/// circuit on ranges of values until no memory's range grows. Empty if that takes too long. The facts go to an
/// AbstractionProver as guesses, which proves them by induction or drops them, so a mistake here costs only a proof.
RangeArgument argueByRanges(const ir::Program& program, System& system, const Deadline& deadline);

}  // namespace tecs::prove

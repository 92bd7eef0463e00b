#pragma once

#include "symbolic/circuit.h"

namespace tecs::symbolic {

/// Cone-of-influence reduction: the same circuit with only what the probes, faults and assumptions depend on, in this
/// cycle or a later one. Each range of terms in `expendable` that is still too large to work with is replaced by havoc.
/// Havoc can take every value that the terms could, so proofs stay true, and the search gets only less exact.
Circuit pruned(Circuit whole, std::span<const TermRange> expendable);

}  // namespace tecs::symbolic

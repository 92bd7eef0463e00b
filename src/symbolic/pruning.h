#pragma once

#include "symbolic/circuit.h"

namespace tecs::symbolic {

/// The terms that a long loop has made after its first turns.
struct LoopTail {
  TermRange terms;
  bool isSummary = false;
};

/// Cone-of-influence reduction: the same circuit with only what the probes, faults and assumptions depend on, in this
/// cycle or a later one. Each of `expendable` that is too large to work with is replaced by havoc, and in a huge
/// circuit each summary is too. Havoc can take every value that the terms could, so proofs stay true, and the search
/// gets only less exact.
Circuit pruned(Circuit whole, std::span<const LoopTail> expendable);

}  // namespace tecs::symbolic

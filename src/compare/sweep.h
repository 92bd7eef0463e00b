#pragma once

#include <span>

#include "support/budget.h"
#include "symbolic/circuit.h"

namespace tecs::compare {

/// The roots and all their operands, in order.
std::vector<logic::Term> coneOf(const logic::Terms& terms, std::span<const logic::Term> roots);

/// Replaces each of `roots` by a term of the same value that has more in common with the terms before `ofNew`.
///
/// After an edit, all that follows from it is another term than in the old version, and a solver cannot show two
/// multipliers equal in any useful time. So each later term that acts like an earlier one on some samples is given to
/// the solver, from the inputs upward. Once the two are shown equal, all that follows is shared again. This is SAT
/// sweeping (Kuehlmann, "Dynamic Transition Relation Simplification for Bounded Property Checking", ICCAD 2004).
void sweep(logic::Terms& terms, symbolic::TermRange ofNew, std::span<logic::Term> roots, const Budget& budget);

}  // namespace tecs::compare

#pragma once

#include <span>

#include "support/budget.h"
#include "symbolic/circuit.h"

namespace tecs::compare {

/// Another way to write a term. It has that term's value unless `isInexact` holds.
struct SharedTerm {
  logic::Term term = logic::kFalse;
  logic::Term isInexact = logic::kFalse;
};

/// Rewrites `roots` so that the two versions in a circuit have as many terms in common as the budget allows.
///
/// Even equal code gives different terms where it carries along a local that has no value yet, since each version has
/// its own. So all such values are set to zero, and `isInexact` says when one of them could have had a say.
std::vector<SharedTerm> shareTerms(symbolic::Circuit& circuit, symbolic::TermRange ofNew,
                                   std::span<const logic::Term> roots, const Budget& budget);

}  // namespace tecs::compare

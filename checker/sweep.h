#pragma once

#include "basics.h"
#include "terms.h"

namespace checker {

/// Where in the terms of two versions each one's cycle starts, and where the new one's ends.
struct Stages {
  Term oldCycle = kNone, newCycle = kNone, end = kNone;
};

/// Another way to write a term. It has that term's value unless `isInexact` holds.
struct SharedTerm {
  Term term = kFalse, isInexact = kFalse;
};

/// Rewrites `roots` so that what two versions compute alike is one term, and Z3 never has to compare two multipliers.
/// Each version has its own values for the locals that it has not assigned. Those are set to zero, and `isInexact` says
/// when one of them could have had a say.
std::vector<SharedTerm> shareTerms(Terms& terms, const Stages& stages, const std::vector<Term>& roots,
                                   const Effort& effort);

}  // namespace checker

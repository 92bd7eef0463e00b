#pragma once

#include "solver.h"

namespace checker {

/// For a fact that lists many cases, such as the modes of a large state machine: takes the cases one at a time, and
/// computes the other literals on ranges of values. False if that does not show it.
bool isImpossibleOnRanges(const Terms& terms, const Question& question, const Effort& effort);

}  // namespace checker

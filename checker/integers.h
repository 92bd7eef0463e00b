#pragma once

#include <z3++.h>

#include "solver.h"

namespace checker {

/// Asks in linear arithmetic on whole numbers, where the order of a sum does not matter as it does bit by bit. False
/// if that does not show it, or if the question is large or has no sums.
bool isImpossibleOnIntegers(const Terms& terms, const Question& question, z3::context& z3, const Effort& effort);

}  // namespace checker

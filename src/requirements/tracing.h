#pragma once

#include <vector>

#include "results/results.h"

namespace tecs::requirements {

/// For each situation, the first test that meets it. A generated test counts only for what it was made for, but any
/// test shows that a condition arises. Throws InternalError if a test meets one that was proved unreachable.
std::vector<results::SituationResult> situationsMetByTests(const results::Results& results);

/// Runs the final tests, and fills in the situations that they meet and Results::trace.
void trace(results::Results& results);

}  // namespace tecs::requirements

#pragma once

#include "comparison.h"

namespace checker {

/// Settles every output of a comparison that has been read from `out`.
void checkComparison(Comparison& comparison, const fs::path& out, const Effort& effort);

}  // namespace checker

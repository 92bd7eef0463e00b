#pragma once

#include "pipeline/comparison.h"

namespace tecs::cli {

/// Each output that is not the same, then the changed ports, the new errors and the totals.
void printSummary(const ComparisonResult& result);

}  // namespace tecs::cli

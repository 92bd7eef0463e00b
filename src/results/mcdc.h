#pragma once

#include "results/results.h"

namespace tecs::results {

/// Runs the tests again, and notes for each condition the evaluations of its decision in which it decides.
std::vector<DecisionTable> decisionTablesOf(const Results& results);

}  // namespace tecs::results

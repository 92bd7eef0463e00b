#pragma once

#include <map>
#include <vector>

#include "minimize/minimize.h"
#include "results/results.h"

namespace tecs::requirements {

/// The probes of the situations that no test of the results meets.
std::vector<ir::ProbeId> openSituations(const results::Results& results);

/// Tests of its own for each requirement and each goal, made from the engine's witnesses of the open situations. No
/// test serves two, so the code that a test reaches is traced to one requirement. Their names are numbered from
/// `firstNumber`.
std::vector<results::SuiteTest> testsForSituations(const results::Results& results,
                                                   const std::map<ir::ProbeId, ir::Test>& witnesses,
                                                   const minimize::Effort& effort, size_t firstNumber);

}  // namespace tecs::requirements

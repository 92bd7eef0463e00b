#pragma once

#include <map>
#include <vector>

#include "minimize/minimize.h"
#include "results/results.h"

namespace tecs::requirements {

/// The probes of the situations that no test of the results meets.
std::vector<ir::ProbeId> openSituations(const results::Results& results);

/// What an engine has found.
struct Found {
  /// By probe. Those of the situations are among them.
  const std::map<ir::ProbeId, ir::Test>& witnesses;
  const std::vector<ir::Test>& tests;
};

/// Tests of its own for each requirement and each goal. No test serves two, so the code that a test reaches is traced
/// to one requirement. Their names count on from `firstNumber`.
std::vector<results::SuiteTest> testsForSituations(const results::Results& results, const Found& found,
                                                   const minimize::Effort& effort, size_t firstNumber);

}  // namespace tecs::requirements

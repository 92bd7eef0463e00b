#pragma once

#include <memory>
#include <span>
#include <vector>

#include "minimize/shrinker.h"

namespace tecs::minimize {

struct Effort {
  uint32_t maxCycles = 100'000;
  /// When it expires, the best result so far is returned.
  Deadline deadline;
};

/// Few short tests with plain values that hit every one of `goals` that `tests` hit.
/// It keeps the cheapest set cover, shrinks each test to the goals that only it meets, and joins tests where the
/// second still meets its goals after the first. Each changed test is run again from the initial state.
/// Every cycle of `tests` must complete, and so does every cycle of the result.
std::vector<ir::Test> minimize(const std::shared_ptr<const concrete::Executable>& executable,
                               std::vector<ir::Test> tests, std::span<const ir::ProbeId> goals, const Effort& effort);

ir::Test shrinkWitness(concrete::Runner& runner, ir::Test witness, const Duty& duty, const Deadline& deadline);

}  // namespace tecs::minimize

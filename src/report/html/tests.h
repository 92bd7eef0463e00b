#pragma once

#include <set>
#include <string>

#include "results/results.h"

namespace tecs::report {

/// Each test as signal plots and a table. `anchors` gets each test and cycle that can be linked to.
std::string testsSection(const results::Results& results, std::set<std::pair<uint32_t, uint64_t>>& anchors);

}  // namespace tecs::report

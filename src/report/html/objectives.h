#pragma once

#include <set>
#include <string>

#include "results/results.h"

namespace tecs::report {

/// The tests and the cycles in them that can be linked to.
using Anchors = std::set<std::pair<uint32_t, uint64_t>>;

std::string operatorName(const results::Results& results, ir::FunctionId function);
/// Such as `test_001, cycle 3`.
std::string cycleLink(const results::Results& results, const Anchors& anchors, uint32_t test, uint64_t cycle);

/// The search box, and each operator with its counts and the verdicts on its objectives.
std::string objectivesSection(const results::Results& results, const Anchors& anchors);

}  // namespace tecs::report

#pragma once

#include <functional>

#include "results/json.h"
#include "results/results.h"

namespace tecs::report {

/// Adds to an entry what a proof needs, or what would make one.
using PremiseWriter = std::function<void(results::Json&, const ir::Verdict&)>;

/// Adds the requirements, the goals and the trace to a report that has its properties.
void addRequirements(results::Json& report, const results::Results& results, const PremiseWriter& addPremises);

}  // namespace tecs::report

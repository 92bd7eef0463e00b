#pragma once

#include "results/json.h"
#include "results/results.h"

/// The parts of report.json that explain its verdicts.
namespace tecs::report {

results::Json causesOf(const results::Results& results);
/// The MC/DC tables.
results::Json decisionsOf(const results::Results& results);

}  // namespace tecs::report

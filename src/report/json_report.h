#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// report.json for one operator.
std::string jsonReport(const results::Results& results);

}  // namespace tecs::report

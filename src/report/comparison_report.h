#pragma once

#include <string>

#include "results/comparison.h"

namespace tecs::report {

/// The report.json of `tecs compare`. docs/compare.md lists its fields.
std::string jsonReport(const results::Comparison& comparison);

}  // namespace tecs::report

#pragma once

#include <string>

#include "results/comparison.h"

namespace tecs::report {

/// The report.html of `tecs compare`.
std::string comparisonPage(const results::Comparison& comparison);

}  // namespace tecs::report

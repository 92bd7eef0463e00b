#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// An LCOV tracefile. Objectives are its branches; what is proved unreachable is left out.
std::string lcovReport(const results::Results& results);

}  // namespace tecs::report

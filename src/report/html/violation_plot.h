#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// The witness of a violated property. The plot starts with the property itself and all that its formula names, also
/// where that never changes.
std::string violationPlot(const results::Results& results, uint32_t property);

}  // namespace tecs::report

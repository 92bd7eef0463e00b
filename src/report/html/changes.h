#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// The objectives that are new, gone or changed since the suite that the run extended.
std::string changesSection(const results::Results& results);

}  // namespace tecs::report

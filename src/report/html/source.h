#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// Each file with objectives or findings, and their verdicts line by line.
std::string sourceSection(const results::Results& results);

}  // namespace tecs::report

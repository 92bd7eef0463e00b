#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// To a line that has a mark. An empty element for code that tecs made up.
std::string sourceLink(const results::Results& results, uint32_t file, uint32_t line);

/// Each file with objectives or findings, and their verdicts line by line.
std::string sourceSection(const results::Results& results);

}  // namespace tecs::report

#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// Each state machine, drawn by Graphviz's `dot`, or listed if that is missing or takes too long.
std::string machinesSection(const results::Results& results);

}  // namespace tecs::report

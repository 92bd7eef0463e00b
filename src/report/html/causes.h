#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// Why logic is dead. Each cause opens to the operators and the lines that it kills.
std::string causesSection(const results::Results& results);

}  // namespace tecs::report

#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// The trace matrix, the evidence on each requirement, and the code that no requirement's test reaches.
std::string requirementsSection(const results::Results& results);
std::string goalsSection(const results::Results& results);
/// Those that state no requirement.
std::string propertiesSection(const results::Results& results);

}  // namespace tecs::report

#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// The trace matrix for a spreadsheet: a row for each requirement, then one for each objective that no requirement's
/// test meets.
std::string traceCsv(const results::Results& results);

}  // namespace tecs::report

#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// Of --prove-errors: the totals by kind, and each place with its verdict. The place of index N has the id `eN`.
std::string errorsSection(const results::Results& results);

}  // namespace tecs::report

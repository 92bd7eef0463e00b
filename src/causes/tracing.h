#pragma once

#include "causes/dead_code.h"
#include "causes/evidence.h"
#include "support/deadline.h"

namespace tecs::causes {

/// Follows the values of all cells through the cycles until they settle, with the dead code as if it ran, and notes
/// for each unreachable objective what keeps it from being met. If that takes too long, it notes only which dead
/// branch each one stands in.
Evidence trace(const results::Results& results, const DeadCode& dead, const Deadline& deadline);

}  // namespace tecs::causes

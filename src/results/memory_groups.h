#pragma once

#include <vector>

#include "environment/environment.h"

namespace tecs::results {

/// Memories that have the same role for the same reason, and the same freedom in proofs.
using MemoryGroup = std::vector<const environment::Memory*>;

/// Those that tecs has to guess about come first, then those that the user has declared.
std::vector<MemoryGroup> memoryGroupsOf(const environment::Environment& environment);

}  // namespace tecs::results

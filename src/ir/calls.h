#pragma once

#include <set>

#include "ir/program.h"

namespace tecs::ir {

/// `entry`, and the functions that it calls, however indirectly.
std::set<FunctionId> functionsRunBy(const Program& program, FunctionId entry);

}  // namespace tecs::ir

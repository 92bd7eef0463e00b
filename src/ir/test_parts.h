#pragma once

#include "ir/test.h"

namespace tecs::ir {

Test firstCycles(const Test& test, uint64_t count);

}  // namespace tecs::ir

#pragma once

#include "ir/program.h"

namespace tecs::coverage {

/// Makes the cycle hit the probes that the start-up hits, in the functions that the two share. Every test runs the
/// start-up, so every test meets those objectives. The provers look at cycles only, and would call them dead.
void creditStartUp(ir::Program& program);

}  // namespace tecs::coverage

#pragma once

#include "logic/integer_circuits.h"
#include "logic/op.h"

namespace tecs::logic {

/// The gates of an operator that takes or gives reals, but for Math. `b` is empty if it has one operand.
Bits realCircuit(const IntegerCircuits& circuits, Op op, unsigned width, const Bits& a, const Bits& b);

}  // namespace tecs::logic

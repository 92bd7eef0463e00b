#pragma once

#include "ir/math.h"
#include "logic/integer_circuits.h"
#include "logic/op.h"
#include "logic/real_ranges.h"

namespace tecs::logic {

/// The gates of an operator that takes or gives reals, but for Math. `b` is empty if it has one operand.
Bits realCircuit(const IntegerCircuits& circuits, Op op, unsigned width, const Bits& a, const Bits& b);
Bits roundedToWhole(const IntegerCircuits& circuits, ir::Rounding rounding, const Bits& a);
Bit liesWithin(const IntegerCircuits& circuits, const Bits& a, const RealRange& range);

}  // namespace tecs::logic

#pragma once

#include "symbolic/circuit.h"

namespace tecs::search {

/// Which inputs and memories the probes depend on, and what kind of thing each memory is.
struct StateShape {
  struct Counter {
    ir::Address cell = 0;
    ir::Scalar scalar = ir::Scalar::I32;
    /// Sorted. The values at and beside the constants that it is compared with.
    std::vector<double> marks;
  };

  std::vector<ir::Address> inputs;
  /// Sorted.
  std::vector<ir::Address> memories;
  /// Memories with a few values: Booleans, enums, and all modes.
  std::vector<ir::Address> flags;
  /// Memories that only ever get constants, such as the state of a machine.
  std::vector<ir::Address> modes;
  /// Memories that are computed from themselves by adding or subtracting.
  std::vector<Counter> counters;
};

StateShape shapeOf(const ir::Program& program, const symbolic::Circuit& circuit);
/// Without a circuit: every input, and no memory.
StateShape shapeOf(const ir::Program& program);

}  // namespace tecs::search

#pragma once

#include <set>

#include "concrete/runner.h"

namespace tecs::report {

/// Consecutive cycles of a test under the same inputs.
struct Stretch {
  uint64_t first = 0;
  uint64_t last = 0;
  /// What is new in its first cycle, by cell. In the test's first cycle, every output is.
  std::vector<ir::Change> inputs;
  std::vector<ir::Change> outputs;
  /// Outputs go on changing after its first cycle.
  bool drifts = false;
};

/// The first `most` stretches of a test. One begins with each step, at each of `marked`, and where
/// an output changes, but a counter that changes in every cycle of a long step adds only a few.
std::vector<Stretch> timelineOf(concrete::Runner& runner, const ir::Test& test, const std::set<uint64_t>& marked,
                                size_t most);

/// A scalar of a port.
struct Signal {
  std::string name;
  const ir::Type* type = nullptr;
};
Signal signalAt(const ir::Program& program, const std::vector<ir::Port>& ports, ir::Address cell);

}  // namespace tecs::report

#pragma once

#include "glue.h"
#include "shape.h"

namespace checker {

/// What a scenario says, by index into Scalars::all.
struct Scenario {
  uint64_t cycles = 0;
  /// By the first cycle that has them. An input that is never set is zero.
  std::map<uint64_t, std::map<size_t, uint64_t>> inputs;
  /// What it expects of the last cycle.
  std::map<size_t, uint64_t> lastOutputs;
};

Scenario readScenario(const fs::path& file, const Scalars& ports);

/// Builds the marked copy with the system's compiler in `folder`, runs the scenarios in `out` as they are written, and
/// settles each event that one of them is said to reach. It also refutes a proof whose event one of them reaches.
void checkTests(const Glue& glue, const Scalars& ports, const fs::path& out, const fs::path& folder,
                Certificate& certificate, const Effort& effort);

}  // namespace checker

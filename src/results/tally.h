#pragma once

#include <cstddef>

namespace tecs::results {

/// How many objectives have each verdict.
struct Tally {
  size_t objectives = 0;
  size_t covered = 0;
  size_t unreachable = 0;
  size_t undecided = 0;

  size_t decided() const { return covered + unreachable; }
  /// With no objective at all, 100.
  double percentDecided() const {
    return objectives == 0 ? 100 : 100.0 * static_cast<double>(decided()) / static_cast<double>(objectives);
  }
};

}  // namespace tecs::results

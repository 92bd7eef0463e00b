#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace tecs::minimize {

struct CoverSet {
  /// Sorted.
  std::vector<uint32_t> elements;
  uint64_t cost = 0;
};

/// The indexes of the cheapest sets that hold every element that any does. Exact unless the search
/// takes more than a fixed number of steps; then the best found.
std::vector<size_t> cheapestCover(const std::vector<CoverSet>& sets);

}  // namespace tecs::minimize

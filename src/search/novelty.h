#pragma once

#include <cstdint>
#include <span>
#include <unordered_set>

namespace tecs::search {

/// Tells a state that shows something new: a value of a counter, or a pair of such values, that its kind of state has
/// not had before. A walk through only those states is short, and still finds the loops that bring a counter to the
/// value that a guard waits for (Lipovetzky and Geffner, "Width and Serialization of Classical Planning Problems",
/// 2012).
class Novelty {
 public:
  explicit Novelty(bool takesPairs) : takesPairs_(takesPairs) {}

  /// `counters` are distances from their first values.
  bool isNew(size_t kind, std::span<const int64_t> counters);

 private:
  bool takesPairs_;
  std::unordered_set<uint64_t> seen_;
};

}  // namespace tecs::search

#pragma once

namespace tecs::results {

/// One machine's share of the operators.
struct Shard {
  /// From 1.
  unsigned index = 1;
  unsigned count = 1;
};

}  // namespace tecs::results

#pragma once

namespace tecs::formats {

/// One machine's share of the operators.
struct Shard {
  /// From 1.
  unsigned index = 1;
  unsigned count = 1;
};

}  // namespace tecs::formats

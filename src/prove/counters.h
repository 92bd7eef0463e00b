#pragma once

#include <optional>

#include "prove/system.h"

namespace tecs::prove {

/// A memory that a cycle only keeps, sets to a constant, or steps by a constant.
struct Counter {
  logic::Term memory;
  /// If all its steps are even: that it has other low bits than at the start. That is a guess at what never occurs.
  std::optional<logic::Term> isOffGrid;
};

std::vector<Counter> countersAmong(System& system, std::span<const logic::Term> memories);

}  // namespace tecs::prove

#pragma once

#include <vector>

#include "ir/scalar.h"

namespace tecs::ir {

struct Change {
  Address input = 0;
  Word value = 0;

  bool operator==(const Change&) const = default;
};

/// Sets some inputs, then runs `cycles` cycles.
struct Step {
  std::vector<Change> changes;
  uint32_t cycles = 1;

  bool operator==(const Step&) const = default;
};

/// An input sequence from the initial state. Inputs start at their plainValue and keep their value
/// until a step changes it, so neither 50,000 inputs nor a long timer make a test large.
struct Test {
  std::vector<Step> steps;

  uint64_t cycles() const {
    uint64_t total = 0;
    for (const Step& step : steps) total += step.cycles;
    return total;
  }
  bool operator==(const Test&) const = default;
};

}  // namespace tecs::ir

#pragma once

#include <array>
#include <string>
#include <vector>

#include "ir/type.h"

namespace tecs::results {

/// The MC/DC evidence for one decision.
struct DecisionTable {
  /// One evaluation of the decision.
  struct Vector {
    /// For each condition `T` or `F`, or `-` if it was not evaluated.
    std::string values;
    bool outcome = false;
    /// In Results::tests, and counted from 1.
    uint32_t test = ir::kNone;
    uint64_t cycle = 0;
  };

  /// Its arrays go by the value with which the condition decides: false, then true.
  struct Condition {
    std::string label;
    /// Indexes into Results::objectives.
    std::array<uint32_t, 2> objectives{ir::kNone, ir::kNone};
    /// Indexes into `vectors`. kNone where no test shows it.
    std::array<uint32_t, 2> vectors{ir::kNone, ir::kNone};
  };

  /// In Instrumented::decisions.
  uint32_t decision = 0;
  std::vector<Condition> conditions;
  std::vector<Vector> vectors;
};

}  // namespace tecs::results

#pragma once

#include "engine/engine.h"
#include "symbolic/circuit.h"

namespace tecs::engine {

/// Whether it gives havoc in every circuit of the task, so that each proof has allowed for its influence.
inline bool alwaysYieldsHavoc(const Task& task, const ir::Fault& fault) {
  return task.program->exprs.size() > task.thresholds.largeProgram && !task.comparesCopies() &&
         fault.kind != ir::FaultKind::OutOfBounds;
}

/// Whether the run's own circuit makes up a result for it, which the audit has to see to.
inline bool lacksHavoc(const Task& task, const ir::Fault& fault) {
  return symbolic::hasUnknownResult(fault) && !alwaysYieldsHavoc(task, fault);
}

/// Those of the run's own circuit.
inline symbolic::CircuitOptions circuitOptionsFor(const Task& task) {
  return {.thresholds = task.thresholds,
          .yieldsHavoc = [&task](const ir::Fault& fault) { return alwaysYieldsHavoc(task, fault); },
          .summarizesLoops = !task.comparesCopies()};
}

}  // namespace tecs::engine

#pragma once

#include <set>
#include <utility>

#include "automata/state_machine.h"
#include "symbolic/circuit.h"

namespace tecs::paths {

/// What the algorithms of runPaths() call the state: one cell for each instance of each machine.
struct Steering {
  struct Cell {
    ir::Address address = 0;
    /// Behind an `init` flag, the cell itself starts with a filler instead.
    ir::Word initial = 0;
    std::set<std::pair<ir::Word, ir::Word>> weakTransitions;
  };

  std::vector<Cell> cells;
  /// Memory and no machine: one state, whose weak self-transition takes a second cycle to complete.
  bool completesSelfTransition = false;

  std::vector<ir::Word> initialState() const;
  bool isWeak(std::span<const ir::Word> from, std::span<const ir::Word> to) const;
};

/// A cycle of weak transitions would never end a path, so one is cut short when it is about to run
/// a state more often than this.
constexpr unsigned kMostCyclesInAState = 4;

/// One cycle of a program as the algorithms see it.
struct CycleModel {
  /// Missing if it is too large, or the deadline passed. The operator is then taken to have memory.
  std::optional<symbolic::Circuit> circuit;
  /// The circuit's first probes stand one in each arm of each branch. The passes of them that a cycle hits are its
  /// path.
  uint32_t armProbes = 0;
  Steering steering;
};

CycleModel modelCycle(ir::Program program, const std::vector<automata::StateMachine>& machines,
                      const Deadline& deadline);

}  // namespace tecs::paths

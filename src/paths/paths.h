#pragma once

#include "automata/state_machine.h"
#include "engine/engine.h"

namespace tecs::paths {

/// Keys of Outcome::statistics. The second is 1 or 0.
constexpr const char* kPathsStatistic = "paths";
constexpr const char* kAllExploredStatistic = "all paths explored";

/// Algorithms 1 and 2 of Kurian, Briola, Braione and Denaro, "Automatically Generating Test Cases for Safety-Critical
/// Software via Symbolic Execution": every path through the code, cycle after cycle with fresh inputs, until the
/// machines' state repeats. It proves nothing. Unless the task is compact, each path gives one test.
engine::Outcome runPaths(const engine::Task& task, const std::vector<automata::StateMachine>& machines);

}  // namespace tecs::paths

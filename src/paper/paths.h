#pragma once

#include "engine/engine.h"
#include "model/machine.h"

namespace tecs::paper {

/// Keys of Outcome::statistics. The second is 1 or 0.
constexpr const char* kPathsStatistic = "paths";
constexpr const char* kAllExploredStatistic = "all paths explored";

/// The paper's Algorithms 1 and 2: every path through the code, cycle after cycle with fresh inputs,
/// until the machines' state repeats. Unless the task is compact, each path gives one test.
engine::Outcome runPaths(const engine::Task& task, const std::vector<model::Machine>& machines);

}  // namespace tecs::paper

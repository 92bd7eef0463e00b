#pragma once

#include "engine/engine.h"
#include "results/results.h"

namespace tecs::pipeline {

/// The verdict on each place of a run-time error, by file and line. `results` must have its findings. Throws
/// InternalError if one of those was proved impossible.
std::vector<results::ErrorResult> errorVerdicts(const results::Results& results, const engine::Outcome& outcome);

}  // namespace tecs::pipeline

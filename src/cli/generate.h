#pragma once

#include "cli/run.h"

namespace tecs::cli {

/// All of `tecs generate` for one loaded operator, up to the results in `run.options.out`.
void generateSuite(Run& run, const std::function<void(const engine::Progress&)>& onProgress = {});

}  // namespace tecs::cli

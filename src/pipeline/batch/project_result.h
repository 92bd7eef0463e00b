#pragma once

#include <filesystem>

#include "pipeline/exit_status.h"
#include "results/project_results.h"

namespace tecs {

/// A finished run on many operators. Each has its own files in the folder of `out` that has its C name.
struct ProjectResult : results::ProjectResults {
  ExitStatus status = ExitStatus::Done;
  std::filesystem::path out;
};

}  // namespace tecs

#pragma once

#include "cli/options.h"
#include "cli/output_folder.h"
#include "results/project_report.h"

namespace tecs::cli {

/// Adds the reports to `folder`, commits it, prints the totals, and gives the exit status.
ExitStatus finishProject(const results::ProjectResults& project, OutputFolder& folder, const Options& options);

}  // namespace tecs::cli

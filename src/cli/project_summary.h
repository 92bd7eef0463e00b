#pragma once

#include "cli/options.h"
#include "cli/output_folder.h"
#include "formats/project_report.h"

namespace tecs::cli {

/// Adds the reports to `folder`, commits it, prints the totals, and gives the exit status.
ExitStatus finishProject(const formats::ProjectResults& project, OutputFolder& folder, const Options& options);

}  // namespace tecs::cli

#pragma once

#include "pipeline/batch/project_result.h"
#include "pipeline/output_folder.h"
#include "pipeline/settings.h"

namespace tecs::pipeline {

/// Adds the project's reports to `folder`, commits it, and judges the whole by the checks of `settings`.
ProjectResult finishProject(const results::ProjectResults& project, OutputFolder& folder, const Settings& settings,
                            const Listener& listener);

}  // namespace tecs::pipeline

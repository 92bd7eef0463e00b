#pragma once

#include "pipeline/output_folder.h"
#include "pipeline/settings.h"
#include "results/results.h"

namespace tecs::pipeline {

/// Adds the generated tests in each format, and the witnesses. Only Run::finish() may call it, since that has checked
/// them.
void addTestFiles(OutputFolder& folder, const results::Results& results, const Settings& settings,
                  concrete::Runner& runner);

}  // namespace tecs::pipeline

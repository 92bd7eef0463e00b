#pragma once

#include "pipeline/batch/project_result.h"

namespace tecs::cli {

/// The first few errors, then the totals over all operators.
void printSummary(const ProjectResult& project);

}  // namespace tecs::cli

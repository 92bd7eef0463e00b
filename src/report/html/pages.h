#pragma once

#include "results/project_report.h"
#include "results/results.h"

namespace tecs::report {

/// report.html for one operator: a single page that works offline. It stands in the output folder.
std::string operatorPage(const results::Results& results);

/// report.html for many operators, with links to their own pages.
std::string projectPage(const results::ProjectResults& project);

}  // namespace tecs::report

#pragma once

#include "formats/project_report.h"
#include "formats/results.h"

namespace tecs::report {

/// report.html for one operator: a single page that works offline. It stands in the output folder.
std::string operatorPage(const formats::Results& results);

/// report.html for many operators, with links to their own pages.
std::string projectPage(const formats::ProjectResults& project);

}  // namespace tecs::report

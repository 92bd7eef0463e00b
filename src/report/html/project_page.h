#pragma once

#include <string>

#include "results/project_results.h"

namespace tecs::report {

/// report.html for many operators, with links to their own pages.
std::string projectPage(const results::ProjectResults& project);

}  // namespace tecs::report

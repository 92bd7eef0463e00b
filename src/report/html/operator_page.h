#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// report.html for one operator: a single page that works offline. It stands in the output folder.
///
/// Objective N has the anchor `oN`, cause N has `cN`, decision N has `dN`, function N has `pN`, test N has `tN`, its
/// cycle C has `tNcC`, and line L of file N has `fNlL`.
std::string operatorPage(const results::Results& results);

}  // namespace tecs::report

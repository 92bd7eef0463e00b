#pragma once

#include "report/html/timeline.h"

namespace tecs::report {

/// SVG with a lane for each of the first signals that change. Empty if none does.
std::string plotOf(const ir::Program& program, const std::vector<Stretch>& timeline);

}  // namespace tecs::report

#pragma once

#include "report/html/objectives.h"

namespace tecs::report {

/// For each decision, its vectors and the pair of them that shows each condition's effect.
std::string mcdcSection(const results::Results& results, const Anchors& anchors);

}  // namespace tecs::report

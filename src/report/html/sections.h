#pragma once

#include <set>

#include "report/html/html.h"

/// The larger parts of an operator's page. Objective N has the anchor `oN`, test N has `tN`, its
/// cycle C has `tNcC`, and line L of file N has `fNlL`.
namespace tecs::report {

/// Each state machine, drawn by Graphviz's `dot`, or listed if that is missing or takes too long.
std::string machinesSection(const results::Results& results);

/// Each test as signal plots and a table. `anchors` gets each test and cycle that can be linked to.
std::string testsSection(const results::Results& results, std::set<std::pair<uint32_t, uint64_t>>& anchors);

/// Each file with objectives or findings, and their verdicts line by line.
std::string sourceSection(const results::Results& results);

}  // namespace tecs::report

#pragma once

#include "coverage/objective.h"

namespace tecs::coverage {

/// Gives each objective and each decision its label, unless its criterion has.
void addLabels(const project::Operator& op, Instrumented& instrumented);

/// An objective without a label gets its text, and those of one function that share a label are told apart by their
/// lines.
void completeLabels(std::vector<Objective>& objectives);

}  // namespace tecs::coverage

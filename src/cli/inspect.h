#pragma once

#include "pipeline/inspection.h"

namespace tecs::cli {

/// Prints as much as the inspection has, but not its error.
void printInspection(const Inspection& inspection, bool withOperators);

}  // namespace tecs::cli

#pragma once

#include "pipeline/result.h"

namespace tecs::cli {

/// A line for each requirement and each goal, and then what the user should look into.
void printRequirements(const Result& result);

}  // namespace tecs::cli

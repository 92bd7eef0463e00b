#pragma once

#include "pipeline/result.h"

namespace tecs::cli {

/// The objectives that are new, gone or changed since the suite that the run extended. Nothing if it knows of none.
void printChanges(const Result& result);

}  // namespace tecs::cli

#pragma once

#include <string>

#include "pipeline/inspection.h"

namespace tecs::cli {

/// A tecs.toml that sets the flags that were given, and shows the others as comments.
std::string firstConfig(const Settings& settings, const Inspection& inspection);

}  // namespace tecs::cli

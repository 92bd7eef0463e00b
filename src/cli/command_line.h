#pragma once

#include "pipeline/exit_status.h"

namespace tecs::cli {

/// Reads the command line and tecs.toml, and runs the command. Throws what that throws.
ExitStatus runCommandLine(int argc, const char* const* argv);

}  // namespace tecs::cli

#pragma once

#include "cli/options.h"

/// Each calls the library, and shows its result on the terminal.
namespace tecs::cli {

ExitStatus generateCommand(const Options& options);
ExitStatus replayCommand(const Options& options);
ExitStatus mutateCommand(const Options& options);
ExitStatus compareCommand(const Options& options);
/// Hands over to the program tecs-check, and returns only by throwing.
ExitStatus checkCommand(const Options& options);
ExitStatus inspectCommand(const Options& options);
ExitStatus initCommand(const Options& options);
ExitStatus mergeCommand(const Options& options);
ExitStatus driverCommand(const Options& options);
ExitStatus importCommand(const Options& options);

}  // namespace tecs::cli

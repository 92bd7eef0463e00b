#pragma once

#include "cli/options.h"

namespace tecs::cli {

ExitStatus generate(const Options& options);
ExitStatus generateAll(const Options& options);
ExitStatus init(const Options& options);
ExitStatus inspect(const Options& options);
ExitStatus merge(const Options& options);
ExitStatus mutate(const Options& options);
ExitStatus replayTests(const Options& options);

/// Reads the command line and tecs.toml, and runs the command. Throws what that throws.
int runCommandLine(int argc, const char* const* argv);

}  // namespace tecs::cli

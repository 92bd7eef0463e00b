#pragma once

#include "cli/options.h"

/// The commands that let KLEE, AFL++ or CBMC find the tests.
namespace tecs::cli {

/// For the tool that `options.engine` names.
ExitStatus writeDriver(const Options& options);
/// Those in the folder `options.suite`.
ExitStatus importResults(const Options& options);

}  // namespace tecs::cli

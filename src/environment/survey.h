#pragma once

#include "environment/environment.h"
#include "generators/generator.h"

namespace tecs::environment {

/// Gives a role to each memory of `program`, which `parts` made of `root`. Reads the rest of the folder, unless the
/// generator answers for every memory.
Environment survey(sources::Sources& sources, const generators::Generator& generator, const harness::Root& root,
                   const harness::Parts& parts, const ir::Program& program);

}  // namespace tecs::environment

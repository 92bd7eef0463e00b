#pragma once

#include "generators/generator.h"

namespace tecs::project {

/// Gives each stub a body that takes its results from extra inputs. Throws InputError for a
/// function that has neither a body nor a stub.
void addStubs(sources::Sources& sources, const generators::Generator& generator, const harness::Root& root,
              harness::Parts& parts);

}  // namespace tecs::project

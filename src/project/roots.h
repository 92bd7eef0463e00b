#pragma once

#include "generators/generator.h"

namespace tecs::project {

/// The operator that `name` stands for, a C name or a model name, or the only root if that is empty. Parses it.
harness::Root findRoot(sources::Sources& sources, const generators::Generator& generator, const std::string& name);

}  // namespace tecs::project

#pragma once

#include "model/sources.h"

namespace tecs::model {

/// The C names of all that can be tested as a root.
std::vector<std::string> operatorsOf(Sources& sources);
/// The C name for `name`, a C name or a model name, or the only root if that is empty.
std::string findRoot(Sources& sources, const std::string& name);
std::string modelNameOf(Sources& sources, const std::string& function);
/// Whether a function starts or resets an operator, or is a helper of the generator, and so has no objectives.
bool isHousekeeping(Sources& sources, const std::string& function, const Folder::Path& file);

}  // namespace tecs::model

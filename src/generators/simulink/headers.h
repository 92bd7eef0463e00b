#pragma once

#include <optional>
#include <string>

#include "sources/folder.h"

namespace tecs::generators::simulink {

/// Stands in for a header that comes with MATLAB or with an AUTOSAR stack, or that Simulink writes alike for all
/// models.
std::optional<std::string> runTimeHeader(const std::string& name);

/// Stands in for `MODEL_types.h`, as far as it only names the structs of `MODEL.h`, whose text is given.
std::string forwardDeclarationsFor(std::string_view modelHeader);

}  // namespace tecs::generators::simulink

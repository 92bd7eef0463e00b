#pragma once

#include "frontend/code.h"

namespace tecs::frontend {

/// An object, with no name, of the type that a typedef names. Nothing if no unit has such a type with a size.
std::optional<Object> objectOfType(const Code& code, const std::string& typedefName);

}  // namespace tecs::frontend

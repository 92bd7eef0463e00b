#pragma once

#include <functional>
#include <string>

#include "frontend/code.h"

namespace tecs::sources {

/// Empties the large constant tables of a generated file, but for those that `isUsed` by their name. A generator puts
/// the constants of all operators into one file, and parsing them can take longer than testing one operator.
/// Every other character keeps its line and its offset.
frontend::Abridged withoutUnusedTables(std::string text, const std::function<bool(const std::string&)>& isUsed);

}  // namespace tecs::sources

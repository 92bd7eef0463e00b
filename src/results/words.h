#pragma once

#include <string_view>

#include "ir/verdict.h"

namespace tecs::results {

/// The word for a verdict on an objective, and on a property.
std::string_view objectiveWord(ir::Status status);
std::string_view propertyWord(ir::Status status);

}  // namespace tecs::results

#pragma once

#include <string>
#include <string_view>

#include "ir/verdict.h"

namespace tecs::results {

/// The word for a verdict on an objective, on a property, and on the place of a run-time error.
std::string_view objectiveWord(ir::Status status);
std::string_view propertyWord(ir::Status status);
std::string_view errorWord(ir::Status status);
/// `assumption`, `declaration` or `error`.
std::string_view premiseWord(ir::Premise::Kind kind);

/// The flag that adds an assumption, quoted for a shell.
std::string assumeFlag(const std::string& formula);

}  // namespace tecs::results

#pragma once

#include "certificate/places.h"
#include "coverage/objective.h"

namespace tecs::certificate {

using coverage::addressOf;

/// The variable that is 0 until a cycle has run.
constexpr std::string_view kStarted = "tecs_memory_0";

/// The text of formulas.c: the user's assumptions, properties and situations, as C that runs before and after the
/// cycle.
std::string formulasInC(const coverage::Instrumented& instrumented, Places& places);

}  // namespace tecs::certificate

#pragma once

#include "certificate/places.h"
#include "coverage/objective.h"

namespace tecs::certificate {

/// The variable that is 0 until a cycle has run.
constexpr std::string_view kStarted = "tecs_memory_0";

/// The text of formulas.c: the user's assumptions, properties and situations, as C that runs before and after the
/// cycle.
std::string formulasInC(const coverage::Instrumented& instrumented, Places& places);

/// The cell that a made-up place is.
ir::Address addressOf(const ir::Program& program, ir::ExprId place);

}  // namespace tecs::certificate

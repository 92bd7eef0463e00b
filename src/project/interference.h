#pragma once

#include "generators/generator.h"

namespace tecs::project {

/// Of a Simulink model or hand-written code: the memories of the step that a function outside it writes too, such as an
/// interrupt handler or the step of another rate, each with one such function. None if the user names the inputs.
std::map<std::string, std::string> otherWritersOf(sources::Sources& sources, const generators::Generator& generator,
                                                  const harness::Root& root);

/// C statements that do nothing in a test, and that a proof takes to give these globals any values.
std::string anyValuesFor(sources::Sources& sources, const std::vector<std::string>& globals);

}  // namespace tecs::project

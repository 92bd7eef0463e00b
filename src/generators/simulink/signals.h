#pragma once

#include "harness/ports.h"

/// Finds a model's inports and outports, wherever its settings have put them.
namespace tecs::generators::simulink {

/// Those in a parameter of an entry point, for which `variable` is passed.
void addSignals(harness::Ports& ports, const frontend::Parameter& parameter, const std::string& variable);
void addSignals(harness::Ports& ports, const frontend::GlobalInfo& global);

}  // namespace tecs::generators::simulink

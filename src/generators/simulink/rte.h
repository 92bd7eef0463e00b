#pragma once

#include "harness/ports.h"

/// The functions through which an AUTOSAR component talks to its run-time environment, the RTE.
namespace tecs::generators::simulink {

/// Whether a function only carries a value in or out, and keeps no pointer.
bool isRtePort(const std::string& function);

/// Makes ports of those that the code calls, that have no body and that --stub does not name.
void addRtePorts(harness::Ports& ports);

}  // namespace tecs::generators::simulink

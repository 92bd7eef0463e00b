#pragma once

#include "harness/ports.h"

namespace tecs::generators::simulink {

/// Does for a root what Simulink's example main does: it points a reusable model at its states, ports and parameters.
/// Throws InputError if the parameters have no values.
void wire(sources::Sources& sources, harness::Root& root);

}  // namespace tecs::generators::simulink

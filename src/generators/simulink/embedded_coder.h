#pragma once

#include "ir/naming.h"

namespace tecs::generators {

/// How Stateflow spells a chart.
ir::Naming::Chart stateflowNaming();

}  // namespace tecs::generators

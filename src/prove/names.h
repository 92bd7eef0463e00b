#pragma once

#include "ir/program.h"

namespace tecs::prove {

/// A memory as its modeller knows it, such as `Hyd::Pump/Mode` for the state of a machine in an inner operator.
std::string modelNameOf(const ir::Program& program, ir::Address cell);

}  // namespace tecs::prove

#pragma once

#include "drivers/driver.h"

namespace tecs::drivers {

/// C for `tecs_fresh_symbols` and, but for a fuzzer, `tecs_save_symbolic_expressions`, with all that they need.
std::string portHooks(const project::Operator& op, Tool tool);

/// The enumerator's name, where the value has one.
std::string constantText(const ir::Type& type, ir::Word value);

}  // namespace tecs::drivers

#pragma once

#include <set>

#include "ir/fault.h"
#include "project/operator.h"

namespace tecs::coverage {

/// Each line on which the init or the cycle has an operation that C leaves undefined for some operands, with the kind
/// of that error. An operation is left out only where its text shows it to be safe, as with a constant index. Reads of
/// uninitialized values are not listed.
std::set<ir::Fault> errorPlacesOf(const project::Operator& op);

}  // namespace tecs::coverage

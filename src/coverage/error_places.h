#pragma once

#include <map>
#include <set>
#include <string>

#include "ir/fault.h"
#include "project/operator.h"

namespace tecs::coverage {

/// Each line on which the init or the cycle has an operation that C leaves undefined for some operands, with the kind
/// of that error. An operation is left out only where its text shows it to be safe, as with a constant index. Reads of
/// uninitialized values are not listed.
std::set<ir::Fault> errorPlacesOf(const project::Operator& op);

/// The places at which the code may commit an error that neither runs nor proofs would see, each with the reason.
std::map<ir::Fault, std::string> uncheckedPlacesOf(const project::Operator& op);

}  // namespace tecs::coverage

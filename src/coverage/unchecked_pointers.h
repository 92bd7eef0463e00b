#pragma once

#include <map>
#include <string>

#include "ir/fault.h"

namespace tecs::coverage {

/// Every variable has one fixed address, so runs and proofs know neither lifetimes nor which array a difference of
/// pointers is about. Gives the places where that may hide an error, each with the reason.
std::map<ir::Fault, std::string> uncheckedUsesOfPointers(const ir::Program& program);

}  // namespace tecs::coverage

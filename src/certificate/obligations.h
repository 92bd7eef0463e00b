#pragma once

#include "certificate/claims.h"
#include "certificate/invariants.h"

namespace tecs::certificate {

/// For tools other than tecs-check, which works out for itself all that these files say: marks.h, marks.c and
/// obligations.c, by their names.
std::map<std::string, std::string> filesForOtherTools(const results::Results& results, const Claims& claims,
                                                      const MarkedCopy& copy, Places& places, Invariants& invariants);

}  // namespace tecs::certificate

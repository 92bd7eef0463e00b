#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

std::string jsonReport(const results::Results& results);

/// An LCOV tracefile. Objectives are its branches; what is proved unreachable is left out.
std::string lcovReport(const results::Results& results);

/// The verdicts on the user's tests, for CI servers.
std::string junitReport(const results::Results& results);

/// A SCADE Test procedure with a record for each generated test. It stands in the output folder.
std::string stpProcedure(const results::Results& results);

}  // namespace tecs::report

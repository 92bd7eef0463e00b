#pragma once

#include <string>

#include "results/results.h"

namespace tecs::report {

/// The verdicts on the user's tests, for CI servers.
std::string junitReport(const results::Results& results);

/// A SCADE Test procedure with a record for each generated test. It stands in the output folder.
std::string stpProcedure(const results::Results& results);

}  // namespace tecs::report

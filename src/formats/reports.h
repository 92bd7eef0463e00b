#pragma once

#include <string>

#include "formats/results.h"

namespace tecs::formats {

/// The `format` of every report.json.
constexpr int kReportFormat = 1;

std::string jsonReport(const Results& results);

/// An LCOV tracefile. Objectives are its branches; what is proved unreachable is left out.
std::string lcovReport(const Results& results);

/// The verdicts on the user's tests, for CI servers.
std::string junitReport(const Results& results);

/// A SCADE Test procedure with a record for each generated test. It stands in the output folder.
std::string stpProcedure(const Results& results);

}  // namespace tecs::formats

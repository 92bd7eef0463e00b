#pragma once

#include "native/build.h"
#include "results/results.h"
#include "support/deadline.h"

namespace tecs::pipeline {

/// Shrinks, confirms, ranks and names the witnesses of run-time errors.
std::vector<results::Finding> findingsFrom(const std::map<ir::Fault, ir::Test>& witnesses, concrete::Runner& runner,
                                           native::Build& native, const Deadline& deadline);

/// Where the verdict waits for the absence of an error that was found: gives that guess the finding's suggestion as
/// its flag.
void addSuggestedFlags(ir::Verdict& verdict, const std::vector<results::Finding>& findings);

}  // namespace tecs::pipeline

#pragma once

#include "native/build.h"
#include "results/results.h"
#include "support/deadline.h"

namespace tecs::pipeline {

/// Shrinks, confirms, ranks and names the witnesses of run-time errors.
std::vector<results::Finding> findingsFrom(const std::map<ir::Fault, ir::Test>& witnesses, concrete::Runner& runner,
                                           native::Build& native, const Deadline& deadline);

}  // namespace tecs::pipeline

#pragma once

#include "formats/results.h"
#include "native/replay.h"
#include "support/deadline.h"

namespace tecs::cli {

/// Shrinks, confirms, ranks and names the witnesses of run-time errors.
std::vector<formats::Finding> findingsFrom(const std::map<ir::Fault, ir::Test>& witnesses, concrete::Runner& runner,
                                           native::Build& native, const Deadline& deadline);

}  // namespace tecs::cli

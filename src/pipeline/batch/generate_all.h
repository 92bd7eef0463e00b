#pragma once

#include "pipeline/batch/project_result.h"
#include "pipeline/settings.h"
#include "results/shard.h"

namespace tecs {

/// Does generate() for every operator of the folder, or for one share of them, and skips those whose earlier results
/// still hold. An operator that is refused stops no other. Assumptions and properties are for Settings::root alone.
///
/// Each operator runs in a forked copy of this process, so the caller must have no other thread.
ProjectResult generateAll(const Settings& settings, results::Shard shard = {}, const Listener& listener = {});

}  // namespace tecs

#pragma once

#include "cli/user_suite.h"
#include "mutation/hunt.h"

namespace tecs::cli {

/// Shortens the engine's task, if mutants are to follow it.
void leaveTimeForMutants(const Options& options, engine::Task& task);

/// For the run's tests so far, within the time that the later stages leave.
mutation::Plan planFor(Run& run, std::vector<mutation::Checks> checks);

/// Adds what each test of a user's suite checks.
void addChecks(const UserSuite& suite, std::vector<mutation::Checks>& checks);

/// Adds the run's mutants as objectives, and, unless it is a replay, tests for those that its tests leave alive.
void killMutants(Run& run, const mutation::Plan& plan);

}  // namespace tecs::cli

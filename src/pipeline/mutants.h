#pragma once

#include "mutation/hunt.h"
#include "pipeline/run.h"

namespace tecs::pipeline {

/// Shortens the engine's task, if mutants are to follow it.
void leaveTimeForMutants(const Settings& settings, engine::Task& task);

/// What each test of a user's suite checks. Such a test kills a mutant only if one of its own checks fails.
std::vector<mutation::Checks> checksOf(const UserSuite& suite);

/// A hunt that starts from the tests that the run has so far, and ends in time for the run to finish.
/// `checks` are those of its first tests, which are the user's.
mutation::Plan planFor(const Run& run, std::vector<mutation::Checks> checks);

/// Adds the run's mutants as objectives. Unless it is a replay, also adds tests for those that its tests leave alive.
void killMutants(Run& run, const mutation::Plan& plan);

}  // namespace tecs::pipeline

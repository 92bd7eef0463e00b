#pragma once

#include <filesystem>
#include <span>

#include "pipeline/output_folder.h"
#include "pipeline/user_suite.h"
#include "results/results.h"

/// What keeps a suite as it is when `--extend` adds to it.
namespace tecs::pipeline {

/// The highest number in a name such as `test_007.sss`, so that no new test takes an old one's. Zero if there is none.
size_t lastTestNumberIn(const UserSuite& suite);

/// If `suite` is the one that tecs wrote into `out`: marks its tests, the last ones of `tests`, as staying there.
/// Throws InputError if new results in `out` would remove a file of it, or a test that is no part of it.
void keepInPlace(const UserSuite& suite, const std::filesystem::path& out, std::span<results::SuiteTest> tests);

/// The files of the tests that stay, byte for byte.
void addKeptFiles(OutputFolder& folder, const results::Results& results);

/// Compares the objectives with those of the last extended suite that has its report beside it.
void noteChanges(results::Results& results, const Settings& settings);

}  // namespace tecs::pipeline

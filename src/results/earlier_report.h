#pragma once

#include <filesystem>
#include <optional>

#include "results/changes.h"
#include "results/results.h"

namespace tecs::results {

/// How `results` differ from an earlier report.json, in the criteria that both runs were asked for. Nothing if that
/// report is of another operator. Throws InputError if it cannot be read.
std::optional<Changes> changesSince(const std::filesystem::path& report, const Results& results,
                                    const std::set<coverage::Criterion>& criteria);

}  // namespace tecs::results

#pragma once

#include <span>
#include <string>
#include <vector>

#include "results/results.h"
#include "scenario/writer.h"

/// What each generated test is for, in its name and in its comments.
namespace tecs::pipeline {

/// `goals`, with first those that tell a reviewer most: a transition says more than the conditions of its guard.
std::vector<ir::ProbeId> mostTellingFirst(const coverage::Instrumented& instrumented,
                                          std::span<const ir::ProbeId> goals);

/// Each test that has a purpose takes the most telling of the objectives that its last cycle is the first to cover,
/// and that purpose is added to its name.
void nameAfterPurposes(results::Results& results);

/// For each of the tests: comments on the objectives that it is the first to cover.
std::vector<scenario::ScenarioStyle> stylesOfTests(const results::Results& results);

/// Such as `speed_above_limit_is_true` for `speed > limit is true`. Only letters, digits and `_`.
std::string asFileName(std::string_view text);

}  // namespace tecs::pipeline

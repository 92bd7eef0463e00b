#pragma once

#include "pipeline/result.h"

namespace tecs::cli {

void printTallies(const std::map<std::string, results::Tally>& criteria, const results::Tally& all);
/// Totals by criterion, then properties, findings and notes.
void printSummary(const Result& result);
/// Of mutate().
void printSurvivors(const Result& result);

}  // namespace tecs::cli

#pragma once

#include "pipeline/result.h"

namespace tecs::cli {

void printTallies(const std::map<std::string, results::Tally>& criteria, const results::Tally& all);
/// The guesses that verdicts wait for, and the errors that proofs take to be absent.
void printReliance(const results::Reliance& reliance);
/// Totals by criterion, then properties, findings and notes.
void printSummary(const Result& result);
/// Of mutate().
void printSurvivors(const Result& result);

}  // namespace tecs::cli

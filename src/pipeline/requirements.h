#pragma once

#include <vector>

#include "engine/engine.h"
#include "results/results.h"
#include "scenario/writer.h"

namespace tecs::pipeline {

/// Takes the engine's proofs about situations. Only a written test makes one covered.
void adoptSituations(results::Results& results, const engine::Task& task, const engine::Outcome& outcome);

/// Makes each test say which requirement or goal it is for, and in which cycle it meets what.
void noteSituations(const results::Results& results, std::vector<scenario::ScenarioStyle>& stylesOfTests);
/// The heading of a property's witness.
std::vector<std::string> headingOfWitness(const results::Results& results, uint32_t property);

}  // namespace tecs::pipeline

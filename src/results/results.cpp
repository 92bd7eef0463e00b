#include "results/results.h"

#include <algorithm>
#include <set>

namespace tecs::results {

void count(Tally& tally, ir::Status status) {
  ++tally.objectives;
  switch (status) {
    case ir::Status::Reached: ++tally.covered; break;
    case ir::Status::Unreachable: ++tally.unreachable; break;
    case ir::Status::Undecided: ++tally.undecided; break;
  }
}

Tally Results::tally(std::optional<coverage::Criterion> only) const {
  Tally sum;
  for (size_t i = 0; i < objectives.size(); ++i) {
    if (!only || instrumented->objectives[i].kind == *only) count(sum, objectives[i].status);
  }
  return sum;
}

std::map<std::string, Tally> Results::talliesByCriterion() const {
  std::map<std::string, Tally> tallies;
  for (const coverage::Objective& objective : instrumented->objectives) {
    const std::string name(nameOf(objective.kind));
    if (!tallies.contains(name)) tallies[name] = tally(objective.kind);
  }
  return tallies;
}

size_t Results::testCount() const { return std::ranges::count_if(tests, &SuiteTest::generated); }

uint64_t Results::cycleCount() const {
  uint64_t total = 0;
  for (const SuiteTest& test : tests) total += test.generated() ? test.test.cycles() : 0;
  return total;
}

std::map<std::string, size_t> Results::coveredBySuite() const {
  std::map<std::string, size_t> counts;
  for (const SuiteTest& test : tests) counts[test.suite];
  for (const ObjectiveResult& result : objectives) {
    if (result.status == ir::Status::Reached) ++counts[tests[result.test].suite];
  }
  return counts;
}

size_t Results::violatedProperties() const {
  return std::ranges::count(properties, ir::Status::Reached, &PropertyResult::status);
}

Reliance Results::reliance() const {
  Reliance found;
  std::set<std::string> errors;
  const auto note = [&](const ir::Verdict& verdict, size_t& guessed) {
    if (!verdict.unreachableIf.empty()) ++guessed;
    for (const ir::Guess& guess : verdict.unreachableIf) found.guesses.push_back({guess.guess, guess.flag, 1});
    bool restsOnAnError = false;
    for (const ir::Premise& premise : verdict.restsOn) {
      if (premise.kind != ir::Premise::Kind::Error) continue;
      restsOnAnError = true;
      errors.insert(premise.text);
    }
    if (restsOnAnError) ++found.proofsOnErrors;
  };
  for (const ObjectiveResult& result : objectives) note(result, found.guessedObjectives);
  for (const PropertyResult& result : properties) note(result, found.guessedProperties);
  found.errors = errors.size();
  // Adding joins the guesses that are the same, and ranks them.
  Reliance joined;
  joined.add(found);
  return joined;
}

std::string Results::fileName(uint32_t file) const { return file == ir::kNone ? "" : program().files[file].name; }

std::string Results::place(uint32_t file, uint32_t line) const { return fileName(file) + ":" + std::to_string(line); }

}  // namespace tecs::results

#include "results/results.h"

#include <algorithm>

namespace tecs::results {

double Tally::percentDecided() const {
  return objectives == 0 ? 100 : 100.0 * static_cast<double>(covered + unreachable) / static_cast<double>(objectives);
}

Tally Results::tally(std::optional<coverage::Criterion> only) const {
  Tally sum;
  for (size_t i = 0; i < objectives.size(); ++i) {
    if (only && instrumented->objectives[i].kind != *only) continue;
    ++sum.objectives;
    switch (objectives[i].status) {
      case ir::Status::Reached: ++sum.covered; break;
      case ir::Status::Unreachable: ++sum.unreachable; break;
      case ir::Status::Undecided: ++sum.undecided; break;
    }
  }
  return sum;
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

std::string Results::fileName(uint32_t file) const { return file == ir::kNone ? "" : program().files[file].name; }

std::string Results::place(uint32_t file, uint32_t line) const { return fileName(file) + ":" + std::to_string(line); }

std::string_view objectiveWord(ir::Status status) {
  constexpr std::string_view kNames[] = {"undecided", "covered", "unreachable"};
  return kNames[static_cast<size_t>(status)];
}

std::string_view propertyWord(ir::Status status) {
  constexpr std::string_view kNames[] = {"undecided", "violated", "proved"};
  return kNames[static_cast<size_t>(status)];
}

}  // namespace tecs::results

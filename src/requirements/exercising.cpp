#include "requirements/exercising.h"

#include <fmt/format.h>

#include <algorithm>

#include "requirements/tracing.h"
#include "support/text.h"

namespace tecs::requirements {
namespace {

using coverage::Situation;

constexpr size_t kLongestIdInAName = 48;

/// An id may hold any character, but a file's name should be harmless to every system and every shell.
std::string partOfName(const std::string& id) {
  std::string part = id.substr(0, kLongestIdInAName);
  std::ranges::replace_if(
      part, [](char c) { return (!isWordCharacter(c) && c != '-') || static_cast<unsigned char>(c) > '~'; }, '_');
  return part;
}

}  // namespace

std::vector<ir::ProbeId> openSituations(const results::Results& results) {
  const std::vector<results::SituationResult> met = situationsMetByTests(results);
  std::vector<ir::ProbeId> open;
  for (size_t i = 0; i < met.size(); ++i) {
    if (met[i].status != ir::Status::Reached) open.push_back(results.instrumented->situations[i].probe);
  }
  return open;
}

std::vector<results::SuiteTest> testsForSituations(const results::Results& results,
                                                   const std::map<ir::ProbeId, ir::Test>& witnesses,
                                                   const minimize::Effort& effort, size_t firstNumber) {
  std::vector<results::SuiteTest> tests;
  const std::vector<Situation>& situations = results.instrumented->situations;
  const auto addTests = [&](const std::string& name, const auto& isItsOwn) {
    std::vector<ir::ProbeId> probes;
    std::vector<ir::Test> found;
    for (const Situation& situation : situations) {
      if (!isItsOwn(situation) || !witnesses.contains(situation.probe)) continue;
      probes.push_back(situation.probe);
      found.push_back(witnesses.at(situation.probe));
    }
    if (found.empty()) return;
    for (ir::Test& test : minimize::minimize(results.executable, std::move(found), probes, effort)) {
      const size_t number = firstNumber + tests.size();
      tests.push_back({.file = fmt::format("tests/test_{:03}_{}.sss", number, name), .test = std::move(test)});
      tests.back().situations = probes;
    }
  };
  for (uint32_t i = 0; i < results.instrumented->requirements.size(); ++i) {
    addTests(partOfName(results.instrumented->requirements[i].id),
             [&](const Situation& situation) { return situation.requirement == i; });
  }
  for (const Situation& goal : situations) {
    if (goal.kind == Situation::Kind::Goal) addTests("goal", [&](const Situation& each) { return &each == &goal; });
  }
  return tests;
}

}  // namespace tecs::requirements

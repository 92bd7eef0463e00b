#include "requirements/exercising.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "requirements/tracing.h"
#include "requirements/waits.h"
#include "support/text.h"

namespace tecs::requirements {
namespace {

using coverage::Situation;
using Situations = std::vector<const Situation*>;

constexpr size_t kLongestIdInAName = 48;

/// An id may hold any character, but a file's name should be harmless to every system and every shell.
std::string partOfName(const std::string& id) {
  std::string part = id.substr(0, kLongestIdInAName);
  std::ranges::replace_if(
      part, [](char c) { return (!isWordCharacter(c) && c != '-') || static_cast<unsigned char>(c) > '~'; }, '_');
  return part;
}

class TestMaker {
 public:
  TestMaker(const results::Results& results, const Found& found, const minimize::Effort& effort, size_t firstNumber)
      : results_(results), found_(found), effort_(effort), firstNumber_(firstNumber) {}

  void addTests(const std::string& name, const Situations& situations) {
    std::vector<ir::ProbeId> probes;
    std::vector<ir::Test> own;
    for (const Situation* situation : situations) {
      probes.push_back(situation->probe);
      if (found_.witnesses.contains(situation->probe)) own.push_back(found_.witnesses.at(situation->probe));
    }
    std::vector<ir::ProbeId> wanted = probes;
    std::erase_if(wanted, [&](ir::ProbeId probe) { return !found_.witnesses.contains(probe); });
    if (!own.empty()) own = minimize::minimize(results_.executable, std::move(own), wanted, effort_);
    for (const Situation* edge : situations) {
      if (!edge->counters.empty() && !found_.witnesses.contains(edge->probe)) addLongestWait(*edge, own);
    }
    for (ir::Test& test : own) {
      const size_t number = firstNumber_ + tests.size();
      tests.push_back({.file = fmt::format("tests/test_{:03}_{}.sss", number, name), .test = std::move(test)});
      tests.back().situations = probes;
    }
  }

  std::vector<results::SuiteTest> tests;

 private:
  void addLongestWait(const Situation& edge, std::vector<ir::Test>& own) const {
    concrete::Runner runner(results_.executable);
    Wait longest;
    ir::Test better;
    std::vector<std::pair<const ir::Test*, Wait>> waiting;
    const auto look = [&](const ir::Test& test, bool isInSuite) {
      const Wait wait = effort_.deadline.expired() ? Wait() : longestWait(runner, test, edge);
      if (wait.cycles > longest.cycles) {
        longest = wait;
        better = isInSuite ? ir::Test() : test;
      }
      return wait;
    };
    const auto consider = [&](const ir::Test& test, bool isInSuite) {
      if (const Wait wait = look(test, isInSuite); wait.cycles != 0) waiting.emplace_back(&test, wait);
    };
    for (const results::SuiteTest& test : results_.tests) consider(test.test, true);
    for (const ir::Test& test : own) consider(test, true);
    for (const auto& [probe, witness] : found_.witnesses) consider(witness, false);
    for (const ir::Test& test : found_.tests) consider(test, false);
    for (const auto& [test, wait] : waiting) {
      if (!effort_.deadline.expired()) look(drawnOut(runner, *test, wait, effort_.maxCycles), false);
    }
    if (!better.steps.empty()) own.push_back(testOfWait(results_.program(), better, longest, effort_.deadline));
  }

  const results::Results& results_;
  const Found& found_;
  const minimize::Effort& effort_;
  size_t firstNumber_;
};

}  // namespace

std::vector<ir::ProbeId> openSituations(const results::Results& results) {
  const std::vector<results::SituationResult> met = situationsMetByTests(results);
  std::vector<ir::ProbeId> open;
  for (size_t i = 0; i < met.size(); ++i) {
    if (met[i].status != ir::Status::Reached) open.push_back(results.instrumented->situations[i].probe);
  }
  return open;
}

std::vector<results::SuiteTest> testsForSituations(const results::Results& results, const Found& found,
                                                   const minimize::Effort& effort, size_t firstNumber) {
  const coverage::Instrumented& code = *results.instrumented;
  std::vector<Situations> byRequirement(code.requirements.size());
  for (const Situation& situation : code.situations) {
    if (situation.requirement != ir::kNone) byRequirement[situation.requirement].push_back(&situation);
  }
  TestMaker maker(results, found, effort, firstNumber);
  for (size_t i = 0; i < byRequirement.size(); ++i)
    maker.addTests(partOfName(code.requirements[i].id), byRequirement[i]);
  for (const Situation& goal : code.situations) {
    if (goal.kind == Situation::Kind::Goal) maker.addTests("goal", {&goal});
  }
  return std::move(maker.tests);
}

}  // namespace tecs::requirements

#include "pipeline/mutants.h"

#include <algorithm>

#include "pipeline/confirmation.h"
#include "support/text.h"

namespace tecs::pipeline {
namespace {

// Mutants far outnumber the other objectives, so they get the other two thirds.
constexpr double kEnginesShare = 1.0 / 3;

results::ObjectiveResult resultOf(const mutation::Fate& fate, const results::Results& results) {
  results::ObjectiveResult result{fate.verdict};
  result.seconds += results.seconds;
  if (fate.verdict.status != ir::Status::Reached) return result;
  if (fate.test < results.tests.size()) {
    result.test = static_cast<uint32_t>(fate.test);
    result.cycle = fate.kill.cycle;
  } else {
    result.status = ir::Status::Undecided;
    result.reason = "The suite misses it, though a test of " + counted(fate.kill.cycle, "cycle") + " kills it.";
  }
  return result;
}

}  // namespace

void leaveTimeForMutants(const Settings& settings, engine::Task& task) {
  if (std::ranges::any_of(settings.criteria, coverage::isAboutMutants))
    task.deadline = task.deadline.capped(task.deadline.secondsLeft() * kEnginesShare);
}

std::vector<mutation::Checks> checksOf(const UserSuite& suite) {
  std::vector<mutation::Checks> checks;
  for (const scenario::Replayed& test : suite.tests) {
    std::vector<scenario::Expectation> expected;
    // A test that fails anyway tells no mutant from the original.
    if (test.verdict.passed()) expected = test.expectations;
    checks.emplace_back([expected = std::move(expected)](uint64_t cycle, std::span<const ir::Word> memory) {
      return std::ranges::any_of(expected, [&](const scenario::Expectation& e) {
        return e.firstCycle <= cycle && cycle <= e.lastCycle && !e.isMetBy(memory[e.address]);
      });
    });
  }
  return checks;
}

mutation::Plan planFor(const Run& run, std::vector<mutation::Checks> checks) {
  mutation::Plan plan{.task = run.task(), .checks = std::move(checks), .assumptions = run.settings().assumptions};
  // Tests without a cycle count too, so that the hunt numbers the tests as the run does.
  plan.task.seeds.clear();
  for (const results::SuiteTest& test : run.results().tests) plan.task.seeds.push_back(test.test);
  for (const results::Finding& finding : run.results().findings) plan.task.witnessedFaults.insert(finding.fault);
  return plan;
}

void killMutants(Run& run, const mutation::Plan& plan) {
  const mutation::Mutants mutants = mutation::seedMutants(run.op(), run.settings().criteria);
  if (mutants.all.empty()) return;
  mutation::Hunt hunt = mutation::hunt(run.op(), mutants, plan);
  if (!run.results().isReplay) {
    for (size_t i = run.results().tests.size(); i < hunt.tests.size(); ++i)
      run.addTest({.test = std::move(hunt.tests[i])});
  }
  for (mutation::Fate& fate : hunt.fates) confirmEquivalence(run.op(), fate.verdict);
  std::vector<coverage::Objective> objectives = mutants.objectives();
  for (size_t i = 0; i < objectives.size(); ++i)
    run.addObjective(std::move(objectives[i]), resultOf(hunt.fates[i], run.results()));
  run.endStage("mutation");
}

}  // namespace tecs::pipeline

#include "cli/mutants.h"

#include <algorithm>

#include "support/text.h"

namespace tecs::cli {

void leaveTimeForMutants(const Options& options, engine::Task& task) {
  const std::set<coverage::Criterion> criteria = options.request().criteria;
  if (criteria.contains(coverage::Criterion::Mutation) || criteria.contains(coverage::Criterion::Observable))
    task.deadline = task.deadline.capped(task.deadline.secondsLeft() / 3);
}

void addChecks(const UserSuite& suite, std::vector<mutation::Checks>& checks) {
  for (const scenario::Replayed& test : suite.tests) {
    // A test that fails anyway tells no mutant from the original.
    checks.emplace_back([expected = test.verdict.passed() ? test.expectations : std::vector<scenario::Expectation>()](
                            uint64_t cycle, std::span<const ir::Word> memory) {
      return std::ranges::any_of(expected, [&](const scenario::Expectation& e) {
        return e.firstCycle <= cycle && cycle <= e.lastCycle && !e.isMetBy(memory[e.address]);
      });
    });
  }
}

mutation::Plan planFor(Run& run, std::vector<mutation::Checks> checks) {
  mutation::Plan plan{.task = run.task(), .checks = std::move(checks), .assumptions = run.options.assumptions};
  plan.task.seeds.clear();
  for (const results::SuiteTest& test : run.results.tests) plan.task.seeds.push_back(test.test);
  return plan;
}

void killMutants(Run& run, const mutation::Plan& plan) {
  const mutation::Mutants mutants = mutation::seedMutants(run.op, run.options.request().criteria);
  if (mutants.all.empty()) return;
  const double start = run.results.seconds;
  mutation::Hunt hunt = mutation::hunt(run.op, mutants, plan);
  for (size_t i = run.results.tests.size(); i < hunt.tests.size() && !run.results.isReplay; ++i)
    run.addTest({.test = std::move(hunt.tests[i])});
  std::ranges::move(mutants.objectives(), std::back_inserter(run.instrumented.objectives));
  for (const mutation::Fate& fate : hunt.fates) {
    results::ObjectiveResult result{.reason = fate.verdict.reason, .seconds = start + fate.verdict.seconds};
    if (fate.verdict.status == ir::Status::Unreachable) result.status = ir::Status::Unreachable;
    if (fate.verdict.status == ir::Status::Reached && fate.test >= run.results.tests.size()) {
      result.reason = "The suite misses it, though a test of " + counted(fate.kill.cycle, "cycle") + " kills it.";
    } else if (fate.verdict.status == ir::Status::Reached) {
      result.status = ir::Status::Reached;
      result.test = static_cast<uint32_t>(fate.test);
      result.cycle = fate.kill.cycle;
    }
    run.results.objectives.push_back(std::move(result));
  }
  run.endStage("mutation");
}

}  // namespace tecs::cli

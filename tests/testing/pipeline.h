#pragma once

#include <algorithm>

#include "concrete/runner.h"
#include "coverage/objective.h"
#include "engine/engine.h"
#include "minimize/minimize.h"
#include "testing/load.h"

/// A test that includes this lists `engine` and `coverage` under USES.
namespace tecs::testing {

/// An operator with its verdicts and its minimized suite.
class Pipeline {
 public:
  explicit Pipeline(project::Operator loaded, const coverage::Request& request = {}, double seconds = 120)
      : op(std::move(loaded)), instrumented(coverage::instrument(op, request)) {
    engine::Task task{.program = &instrumented.program, .deadline = Deadline::after(seconds)};
    for (const coverage::Objective& objective : instrumented.objectives) task.goals.push_back(objective.probe);
    outcome = engine::runGoalDirected(task);
    tests = minimize::minimize(executable, outcome.tests, task.goals, {});
  }
  explicit Pipeline(const std::string& text, const coverage::Request& request = {}) : Pipeline(load(text), request) {}
  Pipeline(const Pipeline&) = delete;

  /// A letter for each objective of that kind on that line: Covered by a test, Unreachable, or `?`.
  std::string verdicts(coverage::Criterion kind, unsigned line) const {
    std::string letters;
    for (const coverage::Objective& objective : instrumented.objectives) {
      if (objective.kind != kind || objective.location.line != line) continue;
      const bool proved = outcome.verdicts[objective.probe].status == ir::Status::Unreachable;
      letters += proved ? 'U' : isMet(objective.probe) ? 'C' : '?';
    }
    return letters;
  }
  std::string branches(unsigned line) const { return verdicts(coverage::Criterion::Branch, line); }
  std::string conditions(unsigned line) const { return verdicts(coverage::Criterion::Mcdc, line); }

  uint64_t cycles() const {
    uint64_t total = 0;
    for (const ir::Test& test : tests) total += test.cycles();
    return total;
  }

  const project::Operator op;
  const coverage::Instrumented instrumented;
  const std::shared_ptr<const concrete::Executable> executable = concrete::compile(instrumented.program);
  engine::Outcome outcome;
  std::vector<ir::Test> tests;

 private:
  bool isMet(ir::ProbeId probe) const {
    bool met = false;
    for (const ir::Test& test : tests) {
      concrete::Runner runner(executable);
      concrete::play(runner, test.steps,
                     [&](size_t, uint32_t) { met |= std::ranges::count(runner.hits(), probe) != 0; });
    }
    return met;
  }
};

}  // namespace tecs::testing

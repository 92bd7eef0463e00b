#pragma once

#include <gtest/gtest.h>

#include <algorithm>

#include "concrete/runner.h"
#include "coverage/objective.h"
#include "engine/engine.h"
#include "testing/load.h"

namespace tecs::engine {

/// The goal-directed engine's verdicts on the branches of a function `step`.
struct Decided {
  explicit Decided(const std::string& code, std::vector<std::string> assumptions = {},
                   Task task = {.findFaults = false}, const std::vector<std::string>& sharedVariables = {})
      : op(testing::load(code)),
        instrumented(coverage::instrument(op, {{coverage::Criterion::Branch}, std::move(assumptions)})) {
    for (const ir::Variable& variable : instrumented.program.variables) {
      if (std::ranges::count(sharedVariables, variable.name) == 0) continue;
      for (uint32_t i = 0; i < instrumented.program.types[variable.type].cells; ++i)
        instrumented.program.sharedCells.push_back(variable.address + i);
    }
    task.program = &instrumented.program;
    // Only a backstop: every program here is decided by counted work.
    task.deadline = deadline = task.deadline.capped(120);
    for (const coverage::Objective& objective : instrumented.objectives) task.goals.push_back(objective.probe);
    outcome = runGoalDirected(task);
  }

  ir::ProbeId probeOf(const std::string& text) const {
    const auto found = std::ranges::find(instrumented.objectives, text, &coverage::Objective::text);
    if (found == instrumented.objectives.end()) throw std::invalid_argument("no objective: " + text);
    return found->probe;
  }

  ir::ProbeId probeOnLine(unsigned line, const std::string& ending) const {
    for (const coverage::Objective& objective : instrumented.objectives) {
      if (objective.location.line == line && objective.text.ends_with(ending)) return objective.probe;
    }
    throw std::invalid_argument("no objective on that line: " + ending);
  }

  const ir::Verdict& operator[](const std::string& text) const { return outcome.verdicts[probeOf(text)]; }

  /// The earliest cycle in which one of the tests meets it, or zero.
  uint64_t cycleOf(const std::string& text) const {
    const ir::ProbeId probe = probeOf(text);
    concrete::Runner runner(concrete::compile(instrumented.program));
    uint64_t earliest = 0;
    for (const ir::Test& test : outcome.tests) {
      runner.reset();
      uint64_t cycle = 0;
      const auto note = [&](size_t, uint32_t) {
        ++cycle;
        if (std::ranges::count(runner.hits(), probe) != 0 && (earliest == 0 || cycle < earliest)) earliest = cycle;
      };
      EXPECT_TRUE(concrete::play(runner, test.steps, note).completed());
    }
    return earliest;
  }

  project::Operator op;
  coverage::Instrumented instrumented;
  Deadline deadline;
  Outcome outcome;
};

}  // namespace tecs::engine

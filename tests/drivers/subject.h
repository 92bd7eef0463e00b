#pragma once

#include <gmock/gmock.h>

#include "concrete/runner.h"
#include "coverage/objective.h"
#include "engine/engine.h"
#include "project/project.h"
#include "testing/paths.h"

namespace tecs::drivers {

constexpr const char* kWingMirror = "examples/wing-mirror";
constexpr const char* kLamp = "tests/drivers/data/lamp";
constexpr const char* kPlain = "tests/drivers/data/plain";

/// An operator of the repository, with a task that has all its objectives.
struct Subject {
  explicit Subject(const char* folder, const std::string& root = "", const coverage::Request& request = {})
      : op(project::Project({testing::sourceFolder() / folder}).load(root)),
        instrumented(coverage::instrument(op, request)) {
    for (const coverage::Objective& objective : instrumented.objectives) task.goals.push_back(objective.probe);
  }

  /// What `describe` says after each cycle, with spaces between.
  std::string trace(const ir::Test& test, const std::function<std::string(const concrete::Runner&)>& describe) const {
    concrete::Runner runner(concrete::compile(instrumented.program));
    std::string text;
    concrete::play(runner, test.steps, [&](size_t, uint32_t) { text += (text.empty() ? "" : " ") + describe(runner); });
    return text;
  }

  std::vector<std::string> missed(const engine::Outcome& outcome, coverage::Criterion kind) const {
    std::vector<std::string> texts;
    for (const coverage::Objective& objective : instrumented.objectives) {
      if (objective.kind == kind && outcome.verdicts[objective.probe].status != ir::Status::Reached)
        texts.push_back(objective.text);
    }
    return texts;
  }

  project::Operator op;
  coverage::Instrumented instrumented;
  engine::Task task{.program = &instrumented.program, .compact = false};
};

}  // namespace tecs::drivers

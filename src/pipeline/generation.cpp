#include "pipeline/generation.h"

#include <algorithm>
#include <iterator>

#include "paths/paths.h"
#include "pipeline/mutants.h"
#include "pipeline/run.h"
#include "support/error.h"

namespace tecs::pipeline {
namespace {

/// Gives what each of their tests checks.
std::vector<mutation::Checks> addSuitesToExtend(Run& run) {
  std::vector<mutation::Checks> checks;
  for (const std::filesystem::path& path : run.settings().extend) {
    const UserSuite suite = run.addUserSuite(path);
    scenario::requireReadable(suite.tests);
    if (suite.wasWrittenInto(run.settings().out))
      throw InputError(path, 0, "the new results would replace this suite; choose another folder with -o");
    std::ranges::move(checksOf(suite), std::back_inserter(checks));
  }
  return checks;
}

engine::Outcome runEngine(const Run& run, const engine::Task& task) {
  switch (run.settings().engine) {
    case Engine::Paths: return paths::runPaths(task, run.op().machines);
    case Engine::Fuzz: return engine::runFuzzer(task);
    case Engine::Goal: break;
  }
  return engine::runGoalDirected(task);
}

}  // namespace

Result generateFor(project::Operator op, const Settings& settings, const Attempt& attempt, const Listener& listener) {
  Run run(std::move(op), settings, attempt, listener);
  std::vector<mutation::Checks> checks = addSuitesToExtend(run);
  run.claimFolder(settings.out);
  engine::Task task = run.task();
  task.yields = attempt.yields;
  task.mostTicks = attempt.mostTicks;
  leaveTimeForMutants(settings, task);
  run.adopt(task, runEngine(run, task));
  killMutants(run, planFor(run, std::move(checks)));
  return run.finish();
}

}  // namespace tecs::pipeline

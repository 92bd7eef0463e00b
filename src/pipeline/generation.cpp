#include "pipeline/generation.h"

#include <algorithm>
#include <iterator>

#include "paths/paths.h"
#include "pipeline/mutants.h"
#include "pipeline/run.h"
#include "scenario/value_text.h"
#include "support/error.h"

namespace tecs::pipeline {
namespace {

/// Gives what each of their tests checks.
std::vector<mutation::Checks> addSuitesToExtend(Run& run) {
  std::vector<mutation::Checks> checks;
  for (const std::filesystem::path& path : run.settings().extend) {
    const UserSuite suite = run.addUserSuite(path);
    scenario::requireReadable(suite.tests);
    run.extend(suite);
    std::ranges::move(checksOf(suite), std::back_inserter(checks));
  }
  return checks;
}

/// A mutant counts as killed if any bit of an output differs, which a test with a tolerance may not notice.
void requireExactChecksForMutants(const ir::Program& program, const Settings& settings) {
  const auto isReal = [&](const ir::Port& port) { return scenario::hasReals(program.types, port.type); };
  if (settings.tolerance > 0 && std::ranges::any_of(settings.criteria, coverage::isAboutMutants) &&
      std::ranges::any_of(program.outputs, isReal)) {
    throw InputError(
        "the criteria mutation and observable need exact checks on reals; leave out --tolerance, or leave out those "
        "criteria and score the written suite with tecs mutate");
  }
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
  requireExactChecksForMutants(op.program, settings);
  Run run(std::move(op), settings, attempt, listener);
  std::vector<mutation::Checks> checks = addSuitesToExtend(run);
  run.claimFolder(settings.out);
  engine::Task task = run.task();
  task.onFault = [&run](const ir::Fault& fault) { run.prepareFor(fault); };
  task.yields = attempt.yields;
  task.mostTicks = attempt.mostTicks;
  leaveTimeForMutants(settings, task);
  run.adopt(task, runEngine(run, task));
  killMutants(run, planFor(run, std::move(checks)));
  return run.finish();
}

}  // namespace tecs::pipeline

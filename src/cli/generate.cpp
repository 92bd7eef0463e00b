#include "cli/generate.h"

#include "cli/commands.h"
#include "cli/mutants.h"
#include "cli/terminal.h"
#include "cli/user_suite.h"
#include "paths/paths.h"
#include "support/error.h"

namespace tecs::cli {

void generateSuite(Run& run, const std::function<void(const engine::Progress&)>& onProgress) {
  std::vector<mutation::Checks> checks;
  for (const std::filesystem::path& path : run.options.extend) {
    const UserSuite suite = addUserSuite(run, path);
    scenario::requireReadable(suite.tests);
    addChecks(suite, checks);
    if (suite.wasWrittenInto(run.options.out))
      throw InputError(path, 0, "the new results would replace this suite; choose another folder with -o");
  }
  OutputFolder folder(run.options.out);
  engine::Task task = run.task();
  task.onProgress = onProgress;
  task.yields = run.options.yields;
  leaveTimeForMutants(run.options, task);
  run.adopt(task, run.options.engine == "paths"  ? paths::runPaths(task, run.op.machines)
                  : run.options.engine == "fuzz" ? engine::runFuzzer(task)
                                                 : engine::runGoalDirected(task));
  mutation::Plan plan = planFor(run, std::move(checks));
  plan.task.onProgress = onProgress;
  killMutants(run, plan);
  run.checkNatively();
  if (const results::Tally tally = run.results.tally(); tally.covered + tally.unreachable < run.options.leastDecided)
    return;
  run.write(folder);
  folder.commit();
}

ExitStatus generate(const Options& options) {
  if (options.all && !options.extend.empty())
    throw InputError("a suite tests one operator, so --extend does not go with --all; name the operator with --root");
  if (options.all) return generateAll(options);
  const Stopwatch loading;
  project::Operator op = loadOperatorFor(options, options.extend.empty() ? "" : options.extend[0]);
  Run run(options, std::move(op), loading.seconds());
  {
    ProgressLine line;
    generateSuite(run, [&](const engine::Progress& progress) { line.update(progress); });
  }
  printSummary(run.results, options.out);
  return run.status();
}

}  // namespace tecs::cli

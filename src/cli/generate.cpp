#include "cli/generate.h"

#include "cli/commands.h"
#include "cli/terminal.h"

namespace tecs::cli {

void generateSuite(Run& run, const std::function<void(const engine::Progress&)>& onProgress) {
  OutputFolder folder(run.options.out);
  engine::Task task = run.task();
  task.onProgress = onProgress;
  run.adopt(task, run.options.engine == "fuzz" ? engine::runFuzzer(task) : engine::runGoalDirected(task));
  run.checkNatively();
  if (const formats::Tally tally = run.results.tally(); tally.covered + tally.unreachable < run.options.leastDecided)
    return;
  run.write(folder);
  folder.commit();
}

ExitStatus generate(const Options& options) {
  if (options.all) return generateAll(options);
  const Stopwatch loading;
  model::Operator op = model::Project(options.project).load(options.root);
  Run run(options, std::move(op), loading.seconds());
  {
    ProgressLine line;
    generateSuite(run, [&](const engine::Progress& progress) { line.update(progress); });
  }
  printSummary(run.results, options.out);
  return run.status();
}

}  // namespace tecs::cli

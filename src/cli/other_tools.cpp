#include "cli/other_tools.h"

#include <fmt/format.h>

#include "cli/run.h"
#include "cli/terminal.h"
#include "drivers/driver.h"
#include "drivers/import.h"

namespace tecs::cli {

ExitStatus writeDriver(const Options& options) {
  const project::Operator op = project::Project(options.project).load(options.root);
  const drivers::Tool tool = options.engine == "klee"  ? drivers::Tool::Klee
                             : options.engine == "afl" ? drivers::Tool::Afl
                                                       : drivers::Tool::Cbmc;
  OutputFolder folder(options.out);
  for (const auto& [name, text] : drivers::driverFiles(op, tool, options.deadline)) folder.add(name, text);
  folder.commit();
  fmt::print("Wrote the driver of {} to {}. To build and run it: bash {}\n", op.modelName,
             (options.out / "driver.c").string(), (options.out / "run.sh").string());
  return kDone;
}

ExitStatus importResults(const Options& options) {
  const Stopwatch loading;
  const std::vector<std::filesystem::path> files = drivers::findResultFiles(options.suite);
  project::Operator op = project::Project(options.project).load(options.root);
  Run run(options, std::move(op), loading.seconds());
  OutputFolder folder(options.out);
  const engine::Task task = run.task();
  run.adopt(task, drivers::importResults(task, files,
                                         [&](const std::string& warning) { run.results.notes.push_back(warning); }));
  run.checkNatively();
  run.write(folder);
  folder.commit();
  printSummary(run.results, options.out);
  return run.status();
}

}  // namespace tecs::cli

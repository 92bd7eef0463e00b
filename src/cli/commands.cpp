#include "cli/commands.h"

#include <fmt/format.h>

#include "cli/init.h"
#include "cli/inspect.h"
#include "cli/project_summary.h"
#include "cli/summary.h"
#include "cli/terminal.h"
#include "support/files.h"

namespace tecs::cli {
namespace {

template <class AnyResult>
ExitStatus shown(const AnyResult& result) {
  printSummary(result);
  return result.status;
}

}  // namespace

ExitStatus generateCommand(const Options& options) {
  // Each progress line ends with its statement, and so is wiped before the summary.
  if (options.all) {
    const ProjectResult result = generateAll(options.settings, options.shard, ProgressLine().listener());
    return shown(result);
  }
  const Result result = generate(options.settings, ProgressLine().listener());
  return shown(result);
}

ExitStatus replayCommand(const Options& options) {
  const Copies copies = options.update ? Copies::WithTodaysOutputs : Copies::None;
  const Result result = replay(options.settings, options.input, copies, ProgressLine().listener());
  return shown(result);
}

ExitStatus mutateCommand(const Options& options) {
  const Result result = mutate(options.settings, options.input, ProgressLine().listener());
  printSurvivors(result);
  return shown(result);
}

ExitStatus inspectCommand(const Options& options) {
  const Inspection inspection = inspect(options.settings);
  printInspection(inspection, options.settings.root.empty());
  if (!inspection.error.empty()) throw InputError(inspection.error);
  return ExitStatus::Done;
}

ExitStatus initCommand(const Options& options) {
  const std::filesystem::path file = options.settings.code.folder / "tecs.toml";
  std::error_code ignored;
  if (exists(symlink_status(file, ignored)))
    throw InputError(file.string(), 0, "it exists already; edit it, or move it away and run tecs init again");
  const Inspection inspection = inspect(options.settings);
  if (!inspection.root) {
    if (inspection.operators.empty()) throw InputError(inspection.error);
    printWarning("to settle first: " + inspection.error);
  }
  writeFile(file, firstConfig(options.settings, inspection));
  fmt::print("Wrote {}.\n", file.string());
  return ExitStatus::Done;
}

ExitStatus mergeCommand(const Options& options) {
  const ProjectResult result = merge(options.settings, options.runs, ProgressLine().listener());
  printSummary(result);
  if (const std::vector<std::string> missing = result.missingShards(); !missing.empty())
    printWarning(fmt::format("the report lacks the operators of shard {}", fmt::join(missing, ", ")));
  return result.status;
}

ExitStatus driverCommand(const Options& options) {
  const Driver driver = writeDriver(options.settings, options.tool, ProgressLine().listener());
  fmt::print("Wrote the driver of {} to {}. To build and run it: bash {}\n", driver.modelName, driver.source.string(),
             driver.script.string());
  return ExitStatus::Done;
}

ExitStatus importCommand(const Options& options) {
  const Result result = importResults(options.settings, options.input, ProgressLine().listener());
  return shown(result);
}

}  // namespace tecs::cli

#include "cli/commands.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstring>
#include <limits>

#include "cli/comparison_summary.h"
#include "cli/init.h"
#include "cli/inspect.h"
#include "cli/project_summary.h"
#include "cli/summary.h"
#include "cli/terminal.h"
#include "cli/timekeeper.h"
#include "support/files.h"

namespace tecs::cli {
namespace {

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

/// Calls the library with a listener that shows progress and keeps the time.
template <class Call>
auto supervised(double timeLimit, Call call) {
  ProgressLine line;
  Timekeeper timekeeper(timeLimit);
  Listener listener = line.listener();
  timekeeper.attachTo(listener);
  try {
    return call(listener);
  } catch (const InputError&) {
    timekeeper.explainIfItStoppedLoading();
    throw;
  }
}

template <class AnyResult>
ExitStatus shown(const AnyResult& result) {
  printSummary(result);
  return result.status;
}

}  // namespace

ExitStatus generateCommand(const Options& options) {
  if (options.all) {
    const ProjectResult result = supervised(options.settings.timeLimit, [&](const Listener& listener) {
      return generateAll(options.settings, options.shard, listener);
    });
    return shown(result);
  }
  const Result result = supervised(options.settings.timeLimit,
                                   [&](const Listener& listener) { return generate(options.settings, listener); });
  return shown(result);
}

ExitStatus replayCommand(const Options& options) {
  const Copies copies = options.update ? Copies::WithTodaysOutputs : Copies::None;
  const Result result = supervised(options.settings.timeLimit, [&](const Listener& listener) {
    return replay(options.settings, options.input, copies, listener);
  });
  return shown(result);
}

ExitStatus mutateCommand(const Options& options) {
  const Result result = supervised(options.settings.timeLimit, [&](const Listener& listener) {
    return mutate(options.settings, options.input, listener);
  });
  printSurvivors(result);
  return shown(result);
}

ExitStatus compareCommand(const Options& options) {
  const ComparisonResult result = supervised(options.settings.timeLimit, [&](const Listener& listener) {
    return compareVersions(options.old, options.settings, listener);
  });
  return shown(result);
}

ExitStatus checkCommand(const Options& options) {
  const Settings& settings = options.settings;
  std::vector<std::string> words{std::filesystem::read_symlink("/proc/self/exe").replace_filename("tecs-check"),
                                 settings.code.folder, settings.out};
  if (!options.input.empty()) words.push_back(options.input);
  for (const auto& [flag, values] : settings.shownOptions) words.insert(words.end(), {"--" + flag, values.back()});
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  execv(arguments[0], arguments.data());
  throw InputError(words[0], 0, fmt::format("cannot run it ({}); install it beside tecs", std::strerror(errno)));
}

ExitStatus inspectCommand(const Options& options) {
  const Inspection inspection = supervised(kNoLimit, [&](const Listener&) { return inspect(options.settings); });
  printInspection(inspection, options.settings.root.empty());
  if (!inspection.error.empty()) throw InputError(inspection.error);
  return ExitStatus::Done;
}

ExitStatus initCommand(const Options& options) {
  const std::filesystem::path file = options.settings.code.folder / "tecs.toml";
  std::error_code ignored;
  if (exists(symlink_status(file, ignored)))
    throw InputError(file.string(), 0, "it exists already; edit it, or move it away and run tecs init again");
  const Inspection inspection = supervised(kNoLimit, [&](const Listener&) { return inspect(options.settings); });
  if (!inspection.root) {
    if (inspection.operators.empty() || Deadline::interrupted()) throw InputError(inspection.error);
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
  const Driver driver = supervised(
      kNoLimit, [&](const Listener& listener) { return writeDriver(options.settings, options.tool, listener); });
  fmt::print("Wrote the driver of {} to {}. To build and run it: bash {}\n", driver.modelName, driver.source.string(),
             driver.script.string());
  return ExitStatus::Done;
}

ExitStatus importCommand(const Options& options) {
  const Result result = supervised(options.settings.timeLimit, [&](const Listener& listener) {
    return importResults(options.settings, options.input, listener);
  });
  return shown(result);
}

}  // namespace tecs::cli

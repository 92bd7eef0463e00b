#include <fmt/format.h>

#include <algorithm>

#include "cli/commands.h"
#include "cli/mutants.h"
#include "cli/terminal.h"
#include "support/text.h"

namespace tecs::cli {
namespace {

constexpr const char* kSurvivorsName = "survivors.txt";
constexpr size_t kMostSurvivorsShown = 20;
// Enough to tell nearly every survivor from an equivalent mutant.
constexpr unsigned kRounds = 3;

std::vector<std::string> survivorsOf(const results::Results& results) {
  std::vector<std::string> lines;
  for (size_t i = 0; i < results.objectives.size(); ++i) {
    const coverage::Objective& mutant = results.instrumented->objectives[i];
    if (results.objectives[i].status == ir::Status::Undecided)
      lines.push_back(results.place(mutant.location.file, mutant.location.line) + ": " + mutant.text + "\n");
  }
  return lines;
}

}  // namespace

ExitStatus mutate(const Options& given) {
  Options options = given;
  std::erase_if(options.criteria, [](const std::string& name) { return name != "mutation" && name != "observable"; });
  if (options.criteria.empty()) options.criteria = {"mutation"};
  const Stopwatch loading;
  project::Operator op = loadOperatorFor(options, options.suite);
  Run run(options, std::move(op), loading.seconds());
  run.results.isReplay = true;
  for (results::PropertyResult& result : run.results.properties) result.reason = "No test of the suite violates it.";
  const UserSuite suite = addUserSuite(run, options.suite);
  scenario::requireReadable(suite.tests);
  const std::filesystem::path out = suite.folderFor(options.out, "mutate", kSurvivorsName);
  OutputFolder folder(out);
  {
    ProgressLine line;
    std::vector<mutation::Checks> checks;
    addChecks(suite, checks);
    mutation::Plan plan = planFor(run, std::move(checks));
    plan.task.compact = false;
    plan.task.onProgress = [&](const engine::Progress& progress) { line.update(progress); };
    plan.mostRounds = kRounds;
    killMutants(run, plan);
  }
  run.checkNatively();
  run.write(folder);
  const std::vector<std::string> survivors = survivorsOf(run.results);
  folder.add(kSurvivorsName, fmt::format("{}", fmt::join(survivors, "")));
  folder.commit();
  for (size_t i = 0; i < std::min(survivors.size(), kMostSurvivorsShown); ++i) fmt::print("Survives: {}", survivors[i]);
  const results::Tally tally = run.results.tally();
  fmt::print("Of {}, the suite kills {}; {} are equivalent, and {} lists the other {}.\n",
             counted(tally.objectives, "mutant"), tally.covered, tally.unreachable, kSurvivorsName, tally.undecided);
  printSummary(run.results, out);
  return run.status();
}

}  // namespace tecs::cli

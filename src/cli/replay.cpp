#include <fmt/format.h>

#include <algorithm>

#include "cli/commands.h"
#include "cli/terminal.h"
#include "cli/user_suite.h"
#include "report/reports.h"
#include "scenario/update.h"
#include "support/text.h"

namespace tecs::cli {
namespace {

constexpr const char* kJunitName = "junit.xml";

void addFindings(Run& run, const UserSuite& suite) {
  std::set<ir::Fault> seen;
  for (const scenario::Replayed& test : suite.tests) {
    if (test.ending.ending == concrete::Ending::Fault && seen.insert(test.ending.fault).second)
      run.addFinding(test.ending.fault, {test.record.name, test.whole, run.options.suite.string()});
  }
}

void addUpdate(Run& run, const UserSuite& suite, OutputFolder& folder, const std::filesystem::path& out) {
  scenario::requireReadable(suite.tests);
  const scenario::Update update = scenario::updated(suite.files, suite.tests, run.runner(), run.options.deadline);
  for (const auto& [name, text] : update.files) folder.add("updated" / name, text);
  for (const std::string& name : update.rewritten)
    run.results.notes.push_back(name +
                                " needs more than new values, so its copy is written anew and checks every output.");
  run.results.notes.push_back(fmt::format(
      "Copies with today's outputs are in {}; review them before they replace yours.", (out / "updated").string()));
}

}  // namespace

ExitStatus replayTests(const Options& options) {
  const Stopwatch loading;
  project::Operator op = loadOperatorFor(options, options.suite);
  Run run(options, std::move(op), loading.seconds());
  run.results.isReplay = true;
  for (results::ObjectiveResult& result : run.results.objectives) result.reason = "No test of the suite meets it.";
  for (results::PropertyResult& result : run.results.properties) result.reason = "No test of the suite violates it.";
  const UserSuite suite = addUserSuite(run, options.suite);
  const auto isUnread = [](const results::RecordResult& record) { return !record.error.empty(); };
  // With no verdict to give, or only some, earlier results are worth more than these.
  if (std::ranges::all_of(run.results.records, isUnread) || Deadline::interrupted())
    scenario::requireReadable(suite.tests);
  addFindings(run, suite);
  run.checkNatively();

  const std::filesystem::path out = suite.folderFor(options.out, "replay", kJunitName);
  OutputFolder folder(out);
  if (options.update) addUpdate(run, suite, folder, out);
  run.write(folder);
  folder.add(kJunitName, report::junitReport(run.results));
  folder.commit();
  printSummary(run.results, out);
  return std::ranges::any_of(run.results.records, isUnread) ? kBadInput : run.status();
}

}  // namespace tecs::cli

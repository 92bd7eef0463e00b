#include "pipeline/tecs.h"

#include <fmt/format.h>

#include <algorithm>

#include "drivers/driver.h"
#include "drivers/import.h"
#include "pipeline/generation.h"
#include "pipeline/mutants.h"
#include "pipeline/run.h"
#include "pipeline/user_suite.h"
#include "project/project.h"
#include "report/xml_reports.h"
#include "scenario/update.h"

namespace tecs {
namespace {

namespace fs = std::filesystem;
using pipeline::Attempt;
using pipeline::OutputFolder;
using pipeline::Run;
using pipeline::UserSuite;

constexpr const char* kJunitName = "junit.xml";
// Enough to tell nearly every survivor from an equivalent mutant.
constexpr unsigned kMutationRounds = 3;

Attempt begin(const Settings& settings) {
  validate(settings);
  return {.deadline = Deadline::after(settings.timeLimit)};
}

bool isUnread(const results::RecordResult& record) { return !record.error.empty(); }

void addFindings(Run& run, const UserSuite& suite) {
  std::set<ir::Fault> seen;
  for (const scenario::Replayed& test : suite.tests) {
    if (test.ending.ending == concrete::Ending::Fault && seen.insert(test.ending.fault).second)
      run.addFinding(test.ending.fault, {test.record.name, test.whole, suite.path.string()});
  }
}

void addUpdatedCopies(Run& run, const UserSuite& suite, OutputFolder& folder) {
  scenario::requireReadable(suite.tests);
  concrete::Runner runner(run.results().executable);
  const scenario::Update update = scenario::updated(suite.files, suite.tests, runner, run.deadline());
  for (const auto& [name, text] : update.files) folder.add("updated" / name, text);
  for (const std::string& name : update.rewritten)
    run.addNote(name + " needs more than new values, so its copy is written anew and checks every output.");
  run.addNote(fmt::format("Copies with today's outputs are in {}; review them before they replace yours.",
                          (folder.path() / "updated").string()));
}

std::string survivorsOf(const results::Results& results) {
  std::string lines;
  for (size_t i = 0; i < results.objectives.size(); ++i) {
    const coverage::Objective& mutant = results.instrumented->objectives[i];
    if (results.objectives[i].status == ir::Status::Undecided)
      lines += results.place(mutant.location.file, mutant.location.line) + ": " + mutant.text + "\n";
  }
  return lines;
}

Settings withOnlyMutants(Settings settings) {
  std::erase_if(settings.criteria, [](coverage::Criterion criterion) { return !isAboutMutants(criterion); });
  if (settings.criteria.empty()) settings.criteria = {coverage::Criterion::Mutation};
  return settings;
}

}  // namespace

Result generate(const Settings& settings, const Listener& listener) {
  const Attempt attempt = begin(settings);
  const fs::path firstSuite = settings.extend.empty() ? "" : settings.extend.front();
  return pipeline::generateFor(pipeline::loadOperatorFor(settings, firstSuite), settings, attempt, listener);
}

Result replay(const Settings& settings, const fs::path& suitePath, Copies copies, const Listener& listener) {
  const Attempt attempt = begin(settings);
  Run run(pipeline::loadOperatorFor(settings, suitePath), settings, attempt, listener);
  run.markAsReplay();
  const UserSuite suite = run.addUserSuite(suitePath);
  // With no verdict to give, or only some, earlier results are worth more than these.
  if (std::ranges::all_of(run.results().records, isUnread) || Deadline::interrupted())
    scenario::requireReadable(suite.tests);
  addFindings(run, suite);
  run.claimFolder(suite.folderFor(settings.out, "replay", kJunitName));
  Result result = run.finish([&](OutputFolder& folder) {
    if (copies == Copies::WithTodaysOutputs) addUpdatedCopies(run, suite, folder);
    folder.add(kJunitName, report::junitReport(run.results()));
  });
  if (std::ranges::any_of(result.records, isUnread)) result.status = ExitStatus::BadInput;
  return result;
}

Result mutate(const Settings& settings, const fs::path& suitePath, const Listener& listener) {
  const Attempt attempt = begin(settings);
  Run run(pipeline::loadOperatorFor(settings, suitePath), withOnlyMutants(settings), attempt, listener);
  run.markAsReplay();
  const UserSuite suite = run.addUserSuite(suitePath);
  scenario::requireReadable(suite.tests);
  run.claimFolder(suite.folderFor(settings.out, "mutate", kSurvivorsName));
  mutation::Plan plan = pipeline::planFor(run, pipeline::checksOf(suite));
  plan.task.compact = false;
  plan.mostRounds = kMutationRounds;
  pipeline::killMutants(run, plan);
  return run.finish([&](OutputFolder& folder) { folder.add(kSurvivorsName, survivorsOf(run.results())); });
}

Driver writeDriver(const Settings& settings, drivers::Tool tool, const Listener& listener) {
  const Attempt attempt = begin(settings);
  const project::Operator op = project::Project(settings.code).load(settings.root);
  listener.loaded();
  OutputFolder folder(settings.out);
  for (const auto& [name, text] : drivers::driverFiles(op, tool, attempt.deadline)) folder.add(name, text);
  folder.commit(listener);
  return {op.modelName, settings.out / "driver.c", settings.out / "run.sh"};
}

Result importResults(const Settings& settings, const fs::path& folder, const Listener& listener) {
  const Attempt attempt = begin(settings);
  const std::vector<fs::path> files = drivers::findResultFiles(folder);
  Run run(project::Project(settings.code).load(settings.root), settings, attempt, listener);
  run.claimFolder(settings.out);
  const engine::Task task = run.task();
  run.adopt(task, drivers::importResults(task, files, [&](const std::string& warning) { run.addNote(warning); }));
  return run.finish();
}

void interrupt() { Deadline::interrupt(); }

}  // namespace tecs

#include "pipeline/batch/ending.h"

#include "report/html/project_page.h"

namespace tecs::pipeline {
namespace {

using State = results::OperatorSummary::State;

ExitStatus statusOf(const results::ProjectResults& project, const Settings& settings) {
  if (project.count(State::Failed) != 0) return ExitStatus::OwnFault;
  if (project.count(State::Refused) != 0) return ExitStatus::BadInput;
  const results::OperatorSummary total = project.total();
  // The objectives of an operator that was not run are unknown, so no percentage can be vouched for.
  const double decided = project.count(State::NotRun) == 0 ? total.tally.percentDecided() : 0;
  const bool findingsCount = settings.failOnFindings && total.findings != 0;
  const bool failed = decided < settings.failUnder || total.violated != 0 || findingsCount;
  return failed ? ExitStatus::CheckFailed : ExitStatus::Done;
}

}  // namespace

ProjectResult finishProject(const results::ProjectResults& project, OutputFolder& folder, const Settings& settings,
                            const Listener& listener) {
  folder.add("report.json", projectJson(project));
  folder.add("report.html", report::projectPage(project));
  folder.commit(listener);
  return {project, statusOf(project, settings), folder.path()};
}

}  // namespace tecs::pipeline

#include "report/html/tests.h"

#include <algorithm>
#include <map>

#include "report/html/html.h"
#include "report/html/plot.h"
#include "scenario/calibrations.h"
#include "scenario/value_text.h"

namespace tecs::report {
namespace {

// The page is for reading. What lies beyond these limits is in the scenarios themselves.
constexpr size_t kMostRowsInATest = 500;
constexpr size_t kMostRowsInAll = 5'000;
constexpr size_t kMostChangesInACell = 12;
constexpr size_t kMostObjectivesInWords = 3;

/// The objectives that a test is the first to cover, by cycle.
using Credits = std::map<uint64_t, std::vector<size_t>>;

std::string changesCell(const ir::Program& program, const std::vector<ir::Port>& ports,
                        std::span<const ir::Change> changes) {
  std::string html;
  for (const ir::Change& change : changes.first(std::min(changes.size(), kMostChangesInACell))) {
    const Signal signal = signalAt(program, ports, change.input);
    html += fmt::format("{} = <b>{}</b><br>", escaped(signal.name),
                        escaped(scenario::scalarText(*signal.type, change.value)));
  }
  if (changes.size() > kMostChangesInACell)
    html += fmt::format("<small>and {} more</small><br>", changes.size() - kMostChangesInACell);
  return html;
}

/// States and transitions say most about a step, so they get the words.
std::string objectivesCell(const results::Results& results, std::vector<size_t> credited) {
  const auto& objectives = results.instrumented->objectives;
  std::ranges::stable_partition(credited, [&](size_t i) { return objectives[i].machine != ir::kNone; });
  std::string html;
  for (size_t n = 0; n < credited.size(); ++n) {
    if (n == kMostObjectivesInWords) html += "<small>and</small> ";
    html += n < kMostObjectivesInWords
                ? fmt::format(R"(<a href="#o{}">{}</a><br>)", credited[n], escaped(objectives[credited[n]].label))
                : fmt::format(R"(<a href="#o{}">#{}</a> )", credited[n], credited[n] + 1);
  }
  return html;
}

std::string stepsTable(const results::Results& results, uint32_t test, const std::vector<Stretch>& timeline,
                       const Credits& credits) {
  const ir::Program& program = results.program();
  std::string html =
      "<table class=steps><thead><tr><th>Cycle<th>Inputs that change<th>Outputs that change<th>First to cover<tbody>\n";
  for (const Stretch& stretch : timeline) {
    const auto credited = credits.find(stretch.first);
    html += fmt::format("<tr id=t{}c{}><td>{}{}<td>{}<td>{}{}<td>{}\n", test, stretch.first, stretch.first,
                        stretch.last != stretch.first ? fmt::format(" to {}", stretch.last) : "",
                        changesCell(program, program.inputs, stretch.inputs),
                        changesCell(program, program.outputs, stretch.outputs),
                        stretch.drifts ? "<small>and they go on changing</small>" : "",
                        credited != credits.end() ? objectivesCell(results, credited->second) : "");
  }
  return html + "</table>";
}

}  // namespace

std::string testsSection(const results::Results& results, std::set<std::pair<uint32_t, uint64_t>>& anchors) {
  if (results.tests.empty()) return "";
  std::vector<Credits> credits(results.tests.size());
  for (size_t i = 0; i < results.objectives.size(); ++i) {
    const results::ObjectiveResult& result = results.objectives[i];
    if (result.status == ir::Status::Reached) credits[result.test][result.cycle].push_back(i);
  }
  concrete::Runner runner(results.executable);
  std::string folds;
  const std::string html =
      "<p class=soft>Each test starts from the initial state, with inputs at zero, false or their first value. In the "
      "plots, inputs are blue, outputs are green, and a shaded column lasts several cycles.</p>";
  for (uint32_t i = 0; i < results.tests.size(); ++i) {
    const results::SuiteTest& test = results.tests[i];
    std::set<uint64_t> marked;
    size_t covered = 0;
    for (const auto& [cycle, objectives] : credits[i]) {
      marked.insert(cycle);
      covered += objectives.size();
    }
    const size_t room = std::min(kMostRowsInATest, kMostRowsInAll - anchors.size());
    const auto timeline = room != 0 ? timelineOf(runner, test.test, marked, room) : std::vector<Stretch>{};
    for (const Stretch& stretch : timeline) anchors.emplace(i, stretch.first);
    const std::string summary = fmt::format("{} <small>{}, first to cover {}{}</small>",
                                            test.generated() ? fileLink(test.file, code(test.file)) : code(test.file),
                                            counted(test.test.cycles(), "cycle"), counted(covered, "objective"),
                                            test.generated() ? "" : ", from " + escaped(test.suite));
    std::string body;
    for (const scenario::Calibration& calibration : scenario::calibrationsOf(results.program(), test.test))
      body += notice("undecided", "This test changes a calibration: " + calibration.text());
    if (!timeline.empty()) body += plotOf(results.program(), timeline) + stepsTable(results, i, timeline, credits[i]);
    if (const uint64_t shown = timeline.empty() ? 0 : timeline.back().last; shown < test.test.cycles())
      body += notice("unreachable", fmt::format("Cycles from {} on are only in the scenario.", shown + 1));
    folds += fold(summary, body, fmt::format("class=test id=t{}{}", i, results.tests.size() == 1 ? " open" : ""));
  }
  return html + foldedIfMany(results.tests.size(), "test", folds);
}

}  // namespace tecs::report

#include "report/html/project_page.h"

#include <algorithm>

#include "report/html/html.h"
#include "report/html/premises.h"

namespace tecs::report {
namespace {

using results::OperatorSummary;
using State = OperatorSummary::State;

std::string remarksOn(const OperatorSummary& op) {
  std::string html;
  if (op.violated != 0) html += badge("failed", fmt::format("{} violated", op.violated)) + " ";
  if (op.undecidedProperties != 0)
    html += badge("undecided", fmt::format("properties: {} undecided", op.undecidedProperties)) + " ";
  if (op.reliance.guessedObjectives != 0)
    html += badge("undecided", fmt::format("{} dead under a guess", op.reliance.guessedObjectives)) + " ";
  if (op.mayRestOnGuesses) html += badge("failed", "run it again") + " ";
  if (op.findings != 0) html += badge("failed", counted(op.findings, "run-time error")) + " ";
  return op.interrupted ? html + badge("undecided", "interrupted") : html;
}

std::string causesOf(const results::ProjectResults& project) {
  constexpr size_t kMostCauses = 20;
  std::string rows;
  for (const auto& [op, cause] : project.largestCauses(kMostCauses)) {
    rows += tableRow({std::to_string(cause.objectives), prose(cause.text), escaped(cause.place),
                      fileLink(op->root + "/report.html", code(op->modelName.empty() ? op->root : op->modelName))});
  }
  return table({"Objectives", "The largest causes", "Where", "Under the root"}, rows);
}

const char* whyNotDone(State state) {
  if (state == State::NotRun) return "not run";
  return state == State::Refused ? "refused" : "failed";
}

std::string rowOf(const OperatorSummary& op) {
  const std::string name = code(op.modelName.empty() ? op.root : op.modelName);
  if (op.state != State::Done) {
    return fmt::format("<tr class=\"row undecided\"><td>{}<td colspan=8>{} {}\n", name,
                       badge("failed", whyNotDone(op.state)), escaped(op.error));
  }
  return fmt::format("<tr class=\"row {} {}\"><td>{}{}<td>{}, {}<td>{}\n", op.open() != 0 ? "undecided" : "covered",
                     op.tally.unreachable != 0 ? "unreachable" : "", fileLink(op.root + "/report.html", name),
                     tallyCells(op.tally), counted(op.tests, "test"), counted(op.cycles, "cycle"), remarksOn(op));
}

}  // namespace

std::string projectPage(const results::ProjectResults& project) {
  const OperatorSummary total = project.total();
  std::string header = "<p class=soft>Each operator is tested as a unit, together with what it calls.</p>";
  if (const std::vector<std::string> missing = project.missingShards(); !missing.empty()) {
    header += notice("undecided", fmt::format("This page lacks the operators of shard {}.", fmt::join(missing, ", ")));
  }
  if (const size_t lacking = project.operators.size() - project.count(State::Done); lacking != 0) {
    header += notice("failed", "The totals lack " + counted(lacking, "operator") + " without results.");
  }
  if (total.violated != 0) header += notice("failed", fmt::format("Violated properties: {}.", total.violated));
  if (project.countOutdated() != 0) header += notice("failed", project.sentenceOnOutdated());
  header += relianceNotices(total.reliance);
  header += cards(total.tally, total.tests, total.cycles, total.findings) +
            criteriaTable(total.tally, {total.criteria.begin(), total.criteria.end()});
  std::vector<OperatorSummary> operators = project.operators;
  // What needs a reader's attention comes first.
  std::ranges::stable_sort(operators, std::greater<>(), [](const OperatorSummary& op) {
    return std::tuple(op.state != State::Done, op.violated, op.open(), op.findings);
  });
  std::string list = filterBar(operators.size()) + "<table id=list><thead><tr><th>Operator" + tallyHeadings() +
                     "<th>Suite<th><tbody>\n";
  for (const OperatorSummary& op : operators) list += rowOf(op);
  return page("All operators", header,
              {{"causes", "Dead logic", causesOf(project)},
               {"guesses", "Guesses", guessesSection(total.reliance)},
               {"operators", "Operators", list + "</table>"}});
}

}  // namespace tecs::report

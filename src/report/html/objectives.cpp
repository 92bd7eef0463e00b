#include "report/html/objectives.h"

#include <algorithm>
#include <filesystem>
#include <map>

#include "report/html/html.h"
#include "report/html/premises.h"
#include "report/html/source.h"

namespace tecs::report {
namespace {

using results::Results;

constexpr size_t kMostRowsUnfolded = 100;

struct Operator {
  ir::FunctionId function = ir::kNone;
  results::Tally tally;
  std::vector<size_t> objectives;
};

std::string detailOf(const Results& results, const Anchors& anchors, size_t index) {
  const results::ObjectiveResult& result = results.objectives[index];
  if (result.status == ir::Status::Reached) return cycleLink(results, anchors, result.test, result.cycle);
  std::string html;
  if (result.cause != ir::kNone) {
    html += fmt::format(R"(<small><a href="#c{}"><b>Cause</b></a> {}</small>)", result.cause,
                        prose(results.causes[result.cause].text));
  }
  html += "<small>" + prose(result.reason) + "</small>" + premisesOf(result);
  const bool isOpen = result.status == ir::Status::Undecided;
  if (isOpen) html += "<small>id " + code(results.instrumented->objectives[index].id) + "</small>";
  if (result.justification != ir::kNone) {
    const results::Justification& justification = results.justifications[result.justification];
    html += fmt::format("<small>{} {}: {}</small>",
                        isOpen ? badge("undecided", "justified, not proved") : badge("covered", "justified"),
                        escaped(justification.reviewer), escaped(justification.reason));
  }
  return html;
}

/// What needs a reader's attention comes first, among the operators and in each.
std::vector<Operator> operatorsOf(const Results& results) {
  std::map<ir::FunctionId, Operator> byFunction;
  for (const ir::Status status : {ir::Status::Undecided, ir::Status::Unreachable, ir::Status::Reached}) {
    for (size_t i = 0; i < results.objectives.size(); ++i) {
      if (results.objectives[i].status != status) continue;
      const ir::FunctionId function = results.instrumented->objectives[i].function;
      Operator& op = byFunction.try_emplace(function, Operator{function}).first->second;
      results::count(op.tally, status);
      op.objectives.push_back(i);
    }
  }
  std::vector<Operator> operators;
  for (auto& [function, op] : byFunction) operators.push_back(std::move(op));
  std::ranges::stable_sort(operators, std::greater<>(),
                           [](const Operator& op) { return std::pair(op.tally.undecided, op.tally.unreachable); });
  return operators;
}

}  // namespace

std::string operatorName(const Results& results, ir::FunctionId function) {
  if (function == ir::kNone) return results.op->name;
  const ir::Function& code = results.program().functions[function];
  return code.modelName.empty() ? code.name : code.modelName;
}

std::string cycleLink(const Results& results, const Anchors& anchors, uint32_t test, uint64_t cycle) {
  // A result that SCADE recorded says what a test covered, but not when.
  if (cycle == 0) return fmt::format(R"(<a href="#t{}">{}</a>)", test, escaped(results.tests[test].file));
  return fmt::format(R"(<a href="#t{}{}">{}, cycle {}</a>)", test,
                     anchors.contains({test, cycle}) ? fmt::format("c{}", cycle) : "",
                     escaped(std::filesystem::path(results.tests[test].file).stem().string()), cycle);
}

std::string objectivesSection(const Results& results, const Anchors& anchors) {
  if (results.objectives.empty()) return "";
  std::vector<std::string> kinds;
  for (const coverage::Objective& objective : results.instrumented->objectives)
    kinds.emplace_back(nameOf(objective.kind));
  for (const results::DecisionTable& table : results.decisionTables) {
    for (const results::DecisionTable::Condition& condition : table.conditions) {
      for (const uint32_t i : condition.objectives)
        kinds[i] = fmt::format(R"(<a href="#d{}">{}</a>)", table.decision, kinds[i]);
    }
  }
  const std::vector<Operator> operators = operatorsOf(results);
  const bool isShort = operators.size() == 1 && results.objectives.size() <= kMostRowsUnfolded;
  std::string html = filterBar(results.objectives.size()) +
                     "<div class=tally><span>Operator</span><span>Covered</span><span>Unreachable</span>"
                     "<span>Undecided</span></div><div id=list>";
  for (const Operator& op : operators) {
    Chunks rows;
    for (const size_t i : op.objectives) {
      const coverage::Objective& objective = results.instrumented->objectives[i];
      // The text is there for those who search for a name of the C.
      rows.add(fmt::format(
          R"(<div class="row {0}" id=o{1}><span class=badge>{0}</span><span class=soft>{2}</span><span title="{3}">{4}</span>{5}{6}</div>)"
          "\n",
          results::objectiveWord(results.objectives[i].status), i, kinds[i], escaped(objective.text),
          escaped(objective.label), sourceLink(results, objective.location.file, objective.location.line),
          detailOf(results, anchors, i)));
    }
    html += fold(fmt::format("<span>{}</span><span>{}</span><span>{}</span><span>{}</span>{}",
                             code(operatorName(results, op.function)), op.tally.covered, op.tally.unreachable,
                             op.tally.undecided, bar(op.tally)),
                 rows.finish(), fmt::format("class=operator id=p{}{}", op.function, isShort ? " open" : ""));
  }
  return html + "</div>";
}

}  // namespace tecs::report

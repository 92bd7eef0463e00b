#include "report/html/mcdc.h"

#include <algorithm>
#include <map>

#include "report/html/html.h"
#include "report/html/source.h"

namespace tecs::report {
namespace {

using results::DecisionTable;
using results::Results;

bool hasPair(const DecisionTable::Condition& condition) {
  return std::ranges::count(condition.vectors, ir::kNone) == 0;
}

/// The vector in which a condition decides with one value, or why there is none.
std::string sideOf(const Results& results, const Anchors& anchors, const DecisionTable::Condition& condition,
                   size_t value) {
  if (condition.vectors[value] != ir::kNone) return fmt::format("vector {}", condition.vectors[value] + 1);
  const uint32_t index = condition.objectives[value];
  const results::ObjectiveResult& result = results.objectives[index];
  if (result.status == ir::Status::Reached)
    return cycleLink(results, anchors, result.test, result.cycle) +
           "<small>in the start-up or in a recursive call</small>";
  const bool isProved = result.status == ir::Status::Unreachable;
  return fmt::format(R"(<a href="#o{}">{}</a><small>{}</small>)", index,
                     isProved ? badge("unreachable", "proved impossible") : badge("undecided", "undecided"),
                     prose(result.reason));
}

std::string conditionsOf(const Results& results, const Anchors& anchors, const DecisionTable& table) {
  std::string rows;
  for (size_t i = 0; i < table.conditions.size(); ++i) {
    const DecisionTable::Condition& condition = table.conditions[i];
    std::string whenFalse = sideOf(results, anchors, condition, 0);
    if (hasPair(condition) &&
        table.vectors[condition.vectors[0]].outcome == table.vectors[condition.vectors[1]].outcome)
      whenFalse +=
          "<small>The outcome is the same in both, since another operand of an exclusive or differs too.</small>";
    rows += tableRow({fmt::format("<b>C{}</b> {}", i + 1, code(condition.label)),
                      sideOf(results, anchors, condition, 1), whenFalse});
  }
  return report::table({"Condition", "Decides when true", "Decides when false"}, rows);
}

std::string vectorsOf(const Results& results, const Anchors& anchors, const DecisionTable& table) {
  if (table.vectors.empty()) return "";
  std::string html = "<div class=vectors><table><thead><tr><th>Vector";
  for (size_t i = 0; i < table.conditions.size(); ++i) html += fmt::format("<th>C{}", i + 1);
  html += "<th>Outcome<th>Test<tbody>";
  for (uint32_t row = 0; row < table.vectors.size(); ++row) {
    const DecisionTable::Vector& vector = table.vectors[row];
    html += fmt::format("<tr><td>{}", row + 1);
    for (size_t i = 0; i < table.conditions.size(); ++i) {
      const bool isOfItsPair = std::ranges::count(table.conditions[i].vectors, row) != 0;
      html += (isOfItsPair ? "<td class=covered>" : "<td>") + std::string(1, vector.values[i]);
    }
    html += fmt::format("<td>{}<td>{}", vector.outcome, cycleLink(results, anchors, vector.test, vector.cycle));
  }
  return html + "</table></div>";
}

}  // namespace

std::string mcdcSection(const Results& results, const Anchors& anchors) {
  struct Operator {
    std::string html;
    size_t decisions = 0;
    size_t conditions = 0;
    size_t pairs = 0;
  };
  std::map<ir::FunctionId, Operator> operators;
  for (const DecisionTable& table : results.decisionTables) {
    const coverage::ProbedDecision& decision = results.instrumented->decisions[table.decision];
    Operator& op = operators[decision.function];
    op.html += fmt::format("<div class=decision id=d{}><p>{} {}</p>{}{}</div>\n", table.decision, code(decision.label),
                           sourceLink(results, decision.location.file, decision.location.line),
                           conditionsOf(results, anchors, table), vectorsOf(results, anchors, table));
    ++op.decisions;
    op.conditions += table.conditions.size();
    op.pairs += std::ranges::count_if(table.conditions, hasPair);
  }
  if (operators.empty()) return "";
  std::string folds;
  for (const auto& [function, op] : operators) {
    folds += fold(fmt::format("{} <small>{}, with a pair for {} of {}</small>", code(operatorName(results, function)),
                              counted(op.decisions, "decision"), op.pairs, counted(op.conditions, "condition")),
                  op.html);
  }
  return "<p class=soft>This is masking MC/DC. A vector is one evaluation of a decision in a test, and a dash stands "
         "for "
         "a condition that was not evaluated. The two green cells of a column are that condition's pair: in each, "
         "no other condition masks it.</p>" +
         foldedIfMany(operators.size(), "operator", folds);
}

}  // namespace tecs::report

#include "report/json_explanations.h"

namespace tecs::report {
namespace {

using results::DecisionTable;
using results::Json;
using results::Results;

Json placeOf(const Results& results, ir::FunctionId function, const ir::Location& location) {
  return {{"function", results.program().functions[function].name},
          {"file", results.fileName(location.file)},
          {"line", location.line}};
}

Json conditionOf(const Results& results, const DecisionTable::Condition& condition) {
  Json json = {{"label", condition.label}};
  for (const size_t value : {1, 0}) {
    const uint32_t objective = condition.objectives[value];
    Json side = {{"objective", results.instrumented->objectives[objective].id},
                 {"status", results::objectiveWord(results.objectives[objective].status)}};
    if (condition.vectors[value] != ir::kNone) side["vector"] = condition.vectors[value];
    json[value == 1 ? "true" : "false"] = std::move(side);
  }
  return json;
}

}  // namespace

Json causesOf(const Results& results) {
  Json list = Json::array();
  for (const results::Cause& cause : results.causes) {
    Json json = {{"id", cause.id}, {"kind", nameOf(cause.kind)}, {"text", cause.text}, {"effects", cause.effects}};
    json["defensive"] = cause.isDefensive();
    json.update(placeOf(results, cause.function, cause.location));
    for (const uint32_t objective : cause.objectives)
      json["objectives"].push_back(results.instrumented->objectives[objective].id);
    json["fingerprint"] = cause.fingerprint;
    if (cause.justification != ir::kNone) json["justification"] = results.justifications[cause.justification].reason;
    list.push_back(std::move(json));
  }
  return list;
}

Json decisionsOf(const Results& results) {
  Json list = Json::array();
  for (const DecisionTable& table : results.decisionTables) {
    const coverage::ProbedDecision& decision = results.instrumented->decisions[table.decision];
    Json json = placeOf(results, decision.function, decision.location);
    json["label"] = decision.label;
    for (const DecisionTable::Condition& condition : table.conditions)
      json["conditions"].push_back(conditionOf(results, condition));
    json["vectors"] = Json::array();
    for (const DecisionTable::Vector& vector : table.vectors) {
      json["vectors"].push_back({{"values", vector.values},
                                 {"outcome", vector.outcome},
                                 {"test", results.tests[vector.test].file},
                                 {"cycle", vector.cycle}});
    }
    list.push_back(std::move(json));
  }
  return list;
}

}  // namespace tecs::report

#include "report/json_requirements.h"

namespace tecs::report {
namespace {

using coverage::Situation;
using results::Json;
using results::Results;

template <class Indexes>
Json idsOf(const Results& results, const Indexes& objectives) {
  Json ids = Json::array();
  for (const uint32_t objective : objectives) ids.push_back(results.instrumented->objectives[objective].id);
  return ids;
}

Json requirementAt(const Results& results, uint32_t index) {
  const coverage::CheckedRequirement& requirement = results.instrumented->requirements[index];
  const results::Standing standing = results::standingOf(results, index);
  Json json = {{"id", requirement.id}, {"text", requirement.text}};
  if (!requirement.property.empty()) json["property"] = requirement.property;
  if (!requirement.observer.empty()) json["observer"] = requirement.observer;
  json["status"] = standing.word;
  json["vacuous"] = standing.isVacuous;
  json["exercised"] = standing.isExercised;
  if (standing.status == ir::Status::Reached) json["witness"] = results.properties[standing.property].witness.file;
  json["properties"] = requirement.properties;
  json["tests"] = Json::array();
  for (const uint32_t test : results.trace.rows[index].tests) json["tests"].push_back(results.tests[test].file);
  json["objectives"] = idsOf(results, results.trace.rows[index].objectives);
  return json;
}

Json situationAt(const Results& results, size_t index, const PremiseWriter& addPremises) {
  const Situation& situation = results.instrumented->situations[index];
  const results::SituationResult& result = results.situations[index];
  Json json = {{"id", situation.id}, {"text", situation.text}, {"status", results::objectiveWord(result.status)}};
  if (situation.requirement != ir::kNone)
    json["requirement"] = results.instrumented->requirements[situation.requirement].id;
  if (const ir::Location& at = situation.location; at.file != ir::kNone)
    json.update({{"kind", "observer"}, {"file", results.fileName(at.file)}, {"line", at.line}});
  if (result.longestWait != 0)
    json["longest_wait"] = {{"cycles", result.longestWait}, {"test", results.tests[result.test].file}};
  if (result.status != ir::Status::Reached) {
    json["reason"] = result.reason;
    addPremises(json, result);
    return json;
  }
  const results::SuiteTest& test = results.tests[result.test];
  json["test"] = test.file;
  json["cycle"] = result.cycle;
  if (!test.generated()) json["suite"] = test.suite;
  return json;
}

}  // namespace

void addRequirements(Json& report, const Results& results, const PremiseWriter& addPremises) {
  const coverage::Instrumented& code = *results.instrumented;
  for (uint32_t i = 0; i < code.properties.size(); ++i) {
    Json& property = report["properties"][i];
    if (!code.properties[i].requirement.empty()) property["requirement"] = code.properties[i].requirement;
    property["vacuous"] = results::isVacuous(results, i);
  }
  for (const char* list : {"requirements", "situations", "goals"}) report[list] = Json::array();
  for (uint32_t i = 0; i < results.trace.rows.size(); ++i) report["requirements"].push_back(requirementAt(results, i));
  for (uint32_t i = 0; i < results.situations.size(); ++i) {
    if (!results::isReported(results, i)) continue;
    const bool isGoal = code.situations[i].kind == Situation::Kind::Goal;
    report[isGoal ? "goals" : "situations"].push_back(situationAt(results, i, addPremises));
  }
  report["untraced"] = idsOf(results, results.trace.untraced);
}

}  // namespace tecs::report

#include "report/json_report.h"

#include <algorithm>

#include "report/json_explanations.h"
#include "report/json_requirements.h"
#include "results/json.h"
#include "scenario/calibrations.h"

namespace tecs::report {
namespace {

using results::Json;
using results::Results;

void setUnlessEmpty(Json& json, const char* key, const std::string& text) {
  if (!text.empty()) json[key] = text;
}

Json summaryOf(const Results& results) {
  Json json = results::jsonOf(results.tally());
  uint64_t replayed = 0;
  for (const results::RecordResult& record : results.records) replayed += record.cycles;
  json["tests"] = results.isReplay ? results.records.size() : results.testCount();
  json["cycles"] = results.isReplay ? replayed : results.cycleCount();
  json["seconds"] = results::toMilliseconds(results.seconds);
  json["findings"] = results.findings.size();
  json["violated"] = results.violatedProperties();
  if (!results.records.empty()) {
    const auto passed = std::ranges::count_if(results.records, &results::RecordResult::passed);
    json["passed"] = passed;
    json["failed"] = std::ssize(results.records) - passed;
  }
  return json;
}

Json suitesOf(const Results& results) {
  Json list = Json::array();
  for (const auto& [suite, covered] : results.coveredBySuite()) {
    if (!suite.empty()) list.push_back({{"name", suite}, {"covered", covered}});
  }
  return list;
}

Json criteriaOf(const Results& results) {
  Json json = Json::object();
  for (size_t i = 0; i < coverage::criterionNames().size(); ++i) {
    const results::Tally tally = results.tally(static_cast<coverage::Criterion>(i));
    if (tally.objectives > 0) json[coverage::criterionNames()[i]] = results::jsonOf(tally);
  }
  return json;
}

/// What a proof needs, or what would make one.
void addPremises(Json& json, const Results& results, const ir::Verdict& verdict) {
  if (verdict.status == ir::Status::Unreachable) json["rests_on"] = Json::array();
  for (const ir::Premise& premise : verdict.restsOn) {
    Json item = {{"kind", results::premiseWord(premise.kind)}, {"text", premise.text}};
    if (premise.fault) item.update({{"file", results.fileName(premise.fault->file)}, {"line", premise.fault->line}});
    json["rests_on"].push_back(std::move(item));
  }
  for (const ir::Guess& guess : verdict.unreachableIf)
    json["unreachable_if"].push_back({{"guess", guess.guess}, {"flag", guess.flag}});
}

Json entry(const Results&, const environment::Memory& memory) {
  Json json = {{"name", memory.name},
               {"role", nameOf(memory.role)},
               {"evidence", memory.evidence},
               {"in_proofs", nameOf(memory.freedom)}};
  setUnlessEmpty(json, "guess", memory.guess);
  setUnlessEmpty(json, "flag", memory.flag);
  setUnlessEmpty(json, "declaration", memory.declaration);
  return json;
}

Json entry(const Results& results, const coverage::Objective& objective, const results::ObjectiveResult& result) {
  Json json = Json::object();
  json["id"] = objective.id;
  json["kind"] = nameOf(objective.kind);
  if (objective.function != ir::kNone) json["function"] = results.program().functions[objective.function].name;
  json["file"] = results.fileName(objective.location.file);
  json["line"] = objective.location.line;
  json["text"] = objective.text;
  json["label"] = objective.label;
  json["status"] = results::objectiveWord(result.status);
  if (result.status == ir::Status::Reached) {
    json["test"] = results.tests[result.test].file;
    json["cycle"] = result.cycle;
    setUnlessEmpty(json, "suite", results.tests[result.test].suite);
    if (results.tests[result.test].isKept) json["kept"] = true;
  } else {
    json["reason"] = result.reason;
    addPremises(json, results, result);
  }
  if (result.status != ir::Status::Undecided) json["seconds"] = results::toMilliseconds(result.seconds);
  if (result.cause != ir::kNone) json["cause"] = results.causes[result.cause].id;
  setUnlessEmpty(json, "fingerprint", result.fingerprint);
  if (result.justification != ir::kNone) json["justification"] = results.justifications[result.justification].reason;
  return json;
}

Json entry(const Results& results, const coverage::Property& property, const results::PropertyResult& result) {
  Json json = {{"text", property.text}, {"status", results::propertyWord(result.status)}};
  if (property.location.file != ir::kNone) {
    json["file"] = results.fileName(property.location.file);
    json["line"] = property.location.line;
  }
  setUnlessEmpty(json, "witness", result.witness.file);
  setUnlessEmpty(json, "reason", result.reason);
  addPremises(json, results, result);
  return json;
}

Json entry(const Results& results, const results::Finding& finding) {
  Json json = {{"kind", ir::nameOf(finding.fault.kind)},
               {"file", results.fileName(finding.fault.file)},
               {"line", finding.fault.line},
               {"witness", finding.witness.file},
               {"cycle", finding.witness.test.cycles()},
               {"confirmed", finding.confirmed},
               {"extreme_inputs", finding.extremeInputs}};
  setUnlessEmpty(json, "suggestion", finding.suggestion);
  return json;
}

Json entry(const Results& results, const results::ErrorResult& error) {
  Json json = {{"kind", ir::nameOf(error.fault.kind)},
               {"file", results.fileName(error.fault.file)},
               {"line", error.fault.line},
               {"status", results::errorWord(error.status)}};
  if (error.status == ir::Status::Reached) {
    const results::SuiteTest& witness = results.findings[error.finding].witness;
    json.update({{"witness", witness.file}, {"cycle", witness.test.cycles()}});
  }
  setUnlessEmpty(json, "reason", error.reason);
  addPremises(json, results, error);
  return json;
}

Json entry(const Results& results, const results::SuiteTest& test) {
  Json json = {{"file", test.file}, {"cycles", test.test.cycles()}};
  json["objectives"] = test.objectives;
  setUnlessEmpty(json, "suite", test.suite);
  if (test.isKept) json["kept"] = true;
  if (test.purpose != ir::kNone) json["purpose"] = results.instrumented->objectives[test.purpose].id;
  for (const scenario::Calibration& calibration : scenario::calibrationsOf(results.program(), test.test))
    json["calibrations"][calibration.part.name] = calibration.value;
  return json;
}

Json entry(const Results&, const results::Failure& failure) {
  Json json = {{"file", failure.file}, {"line", failure.line}, {"cycle", failure.cycle}, {"message", failure.message}};
  setUnlessEmpty(json, "name", failure.name);
  setUnlessEmpty(json, "expected", failure.expected);
  setUnlessEmpty(json, "actual", failure.actual);
  return json;
}

Json entry(const Results& results, const results::RecordResult& record) {
  const char* status = "passed";
  if (!record.failures.empty()) status = "failed";
  if (!record.error.empty()) status = "error";
  Json json = {{"name", record.name}, {"status", status}, {"cycles", record.cycles}, {"checks", record.checks}};
  json["failures"] = Json::array();
  for (const results::Failure& failure : record.failures) json["failures"].push_back(entry(results, failure));
  setUnlessEmpty(json, "error", record.error);
  return json;
}

Json entry(const Results&, const results::Justification& justification) {
  Json json = {{"id", justification.id}, {"reviewer", justification.reviewer}, {"reason", justification.reason}};
  setUnlessEmpty(json, "stale", justification.stale);
  return json;
}

Json entry(const Results&, const results::Changes::Entry& objective) {
  return {{"id", objective.id},        {"kind", objective.kind}, {"function", objective.function},
          {"file", objective.file},    {"line", objective.line}, {"text", objective.text},
          {"status", objective.status}};
}

Json entry(const Results& results, const results::Changes::Change& change) {
  Json json = entry(results, change.now);
  json["was"] = entry(results, change.before);
  return json;
}

template <class Item>
Json listOf(const Results& results, const std::vector<Item>& items) {
  Json list = Json::array();
  for (const Item& item : items) list.push_back(entry(results, item));
  return list;
}

template <class Item, class Result>
Json listOf(const Results& results, const std::vector<Item>& items, const std::vector<Result>& verdicts) {
  Json list = Json::array();
  for (size_t i = 0; i < verdicts.size(); ++i) list.push_back(entry(results, items[i], verdicts[i]));
  return list;
}

}  // namespace

std::string jsonReport(const Results& results) {
  Json json = {{"format", results::kReportFormat}, {"root", results.op->name}, {"model_name", results.op->modelName}};
  json["version"] = results.version;
  json["interrupted"] = results.interrupted;
  json["summary"] = summaryOf(results);
  json["criteria"] = criteriaOf(results);
  json["objectives"] = listOf(results, results.instrumented->objectives, results.objectives);
  json["causes"] = causesOf(results);
  json["decisions"] = decisionsOf(results);
  json["findings"] = listOf(results, results.findings);
  if (results.errors) json["errors"] = listOf(results, *results.errors);
  json["properties"] = listOf(results, results.instrumented->properties, results.properties);
  addRequirements(json, results, [&](Json& item, const ir::Verdict& verdict) { addPremises(item, results, verdict); });
  json["assumptions"] = results.program().assumptions;
  json["reliance"] = results::jsonOf(results.reliance());
  json["environment"] = listOf(results, results.op->environment.memories);
  json["unread_files"] = results.op->environment.unreadFiles;
  json["target"] = results.op->target;
  json["tests"] = listOf(results, results.tests);
  json["suites"] = suitesOf(results);
  if (const std::optional<results::Changes>& changes = results.changes) {
    json["changes"] = {{"since", changes->since},
                       {"new", listOf(results, changes->added)},
                       {"gone", listOf(results, changes->gone)},
                       {"changed", listOf(results, changes->changed)}};
  }
  json["records"] = listOf(results, results.records);
  json["justifications"] = listOf(results, results.justifications);
  json["notes"] = results.notes;
  json["stages"] = Json::object();
  for (const auto& [stage, seconds] : results.stageSeconds) json["stages"][stage] = results::toMilliseconds(seconds);
  json["statistics"] = results.statistics;
  json["options"] = results.options;
  json["inputs"] = results.inputHashes;
  return results::textOf(json);
}

}  // namespace tecs::report

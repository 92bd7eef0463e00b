#include "report/comparison_report.h"

#include "results/json.h"
#include "results/words.h"

namespace tecs::report {
namespace {

using results::Comparison;
using results::Json;

Json entry(const Comparison::Version& version) {
  Json json = {{"folder", version.folder.string()},  {"root", version.root},
               {"model_name", version.modelName},    {"target", version.target},
               {"assumptions", version.assumptions}, {"environment", Json::array()}};
  for (const environment::Memory& memory : version.environment) {
    json["environment"].push_back({{"name", memory.name},
                                   {"role", nameOf(memory.role)},
                                   {"evidence", memory.evidence},
                                   {"in_proofs", nameOf(memory.freedom)}});
  }
  json["inputs"] = version.inputHashes;
  return json;
}

Json entry(const Comparison::Output& output) {
  const ir::Verdict& verdict = output.verdict;
  Json json = {{"name", output.name}, {"status", results::outputWord(verdict.status)}};
  if (verdict.status == ir::Status::Reached) {
    const Comparison::Difference& difference = output.difference;
    json.update({{"witness", difference.witnesses[0]},
                 {"new_witness", difference.witnesses[1]},
                 {"cycle", difference.cycle},
                 {"part", difference.part},
                 {"old", difference.values.back()[0]},
                 {"new", difference.values.back()[1]},
                 {"confirmed", difference.confirmed}});
    return json;
  }
  json["reason"] = verdict.reason;
  if (verdict.status == ir::Status::Unreachable) json["rests_on"] = Json::array();
  for (const ir::Premise& premise : verdict.restsOn)
    json["rests_on"].push_back({{"kind", results::premiseWord(premise.kind)}, {"text", premise.text}});
  for (const ir::Guess& guess : verdict.unreachableIf)
    json["same_if"].push_back({{"guess", guess.guess}, {"flag", guess.flag}});
  return json;
}

Json entry(const Comparison::PortChange& port) {
  return {{"name", port.name},
          {"direction", port.isInput ? "input" : "output"},
          {"change", port.change},
          {"text", port.text}};
}

Json entry(const Comparison::NewError& error) {
  return {{"kind", error.kind},       {"file", error.file},   {"line", error.line},
          {"witness", error.witness}, {"cycle", error.cycle}, {"confirmed", error.confirmed}};
}

template <class Item>
Json listOf(const std::vector<Item>& items) {
  Json list = Json::array();
  for (const Item& item : items) list.push_back(entry(item));
  return list;
}

}  // namespace

std::string jsonReport(const Comparison& comparison) {
  Json json = {{"format", results::kReportFormat}, {"version", comparison.version}};
  json["interrupted"] = comparison.interrupted;
  json["summary"] = {{"outputs", comparison.outputs.size()}};
  for (const ir::Status status : {ir::Status::Unreachable, ir::Status::Reached, ir::Status::Undecided})
    json["summary"][std::string(results::outputWord(status))] = comparison.count(status);
  json["summary"]["findings"] = comparison.newErrors.size();
  json["summary"]["seconds"] = results::toMilliseconds(comparison.seconds);
  json["outputs"] = listOf(comparison.outputs);
  json["ports"] = listOf(comparison.ports);
  json["findings"] = listOf(comparison.newErrors);
  json["relation"] = comparison.relation;
  json["tolerance"] = comparison.tolerance;
  json["notes"] = comparison.notes;
  json["options"] = comparison.options;
  json["old"] = entry(comparison.versions[0]);
  json["new"] = entry(comparison.versions[1]);
  return results::textOf(json);
}

}  // namespace tecs::report

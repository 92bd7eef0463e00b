#include "results/project_results.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "results/json.h"
#include "support/error.h"
#include "support/files.h"
#include "support/text.h"
#include "support/version.h"

namespace tecs::results {
namespace {

using State = OperatorSummary::State;

// Copying a value takes stack for each level. A report has fewer than ten.
constexpr int kDeepestJson = 100;
// As many as --shard allows. Each that is missing gets named.
constexpr unsigned kMostShards = 1'000'000;
constexpr size_t kMostCausesOfAnOperator = 3;
constexpr std::array<std::string_view, 4> kStateNames{"not-run", "done", "refused", "failed"};

void add(Tally& sum, const Tally& part) {
  sum.objectives += part.objectives;
  sum.covered += part.covered;
  sum.unreachable += part.unreachable;
  sum.undecided += part.undecided;
}

Tally tallyIn(const Json& json) {
  return {json.at("objectives"), json.at("covered"), json.at("unreachable"), json.at("undecided")};
}

Reliance relianceIn(const Json& json) {
  Reliance reliance{.guessedObjectives = json.at("guessed_objectives"),
                    .guessedProperties = json.at("guessed_properties"),
                    .proofsOnErrors = json.at("proofs_on_errors"),
                    .errors = json.at("errors")};
  for (const Json& each : json.at("guesses"))
    reliance.guesses.push_back({each.at("guess"), each.at("flag"), each.at("waiting")});
  return reliance;
}

std::vector<CauseSummary> causesIn(const Json& json) {
  std::vector<CauseSummary> causes;
  for (const Json& each : json.value("largest_causes", Json::array()))
    causes.push_back({each.at("text"), each.at("place"), each.at("objectives")});
  if (!json.contains("causes")) return causes;
  for (const Json& each : json.at("causes")) {
    if (each.at("defensive") == true || each.contains("justification") || causes.size() == kMostCausesOfAnOperator)
      continue;
    const std::string place =
        each.at("file").get<std::string>() + ":" + std::to_string(each.at("line").get<uint32_t>());
    causes.push_back({each.at("text"), place, each.at("objectives").size()});
  }
  return causes;
}

/// From an operator's own report, or from its entry in a project's.
OperatorSummary operatorIn(const Json& json) {
  OperatorSummary op{.root = json.at("root"), .modelName = json.at("model_name"), .error = json.value("error", "")};
  const auto* state = std::ranges::find(kStateNames, json.value("status", "done"));
  op.state = state == kStateNames.end() ? State::Failed : static_cast<State>(state - kStateNames.begin());
  if (op.state != State::Done) return op;
  const Json& summary = json.at("summary");
  op.interrupted = json.value("interrupted", false);
  op.tally = tallyIn(summary);
  for (const auto& criterion : json.at("criteria").items()) op.criteria[criterion.key()] = tallyIn(criterion.value());
  op.tests = summary.at("tests");
  op.cycles = summary.at("cycles");
  op.findings = summary.at("findings");
  op.violated = summary.at("violated");
  op.seconds = summary.at("seconds");
  op.causes = causesIn(json);
  op.mayRestOnGuesses = !json.contains("reliance");
  if (!op.mayRestOnGuesses) op.reliance = relianceIn(json.at("reliance"));
  op.undecidedProperties = summary.value("undecided_properties", 0U);
  for (const Json& property : json.value("properties", Json::array()))
    op.undecidedProperties += property.at("status") == "undecided" ? 1 : 0;
  op.code = json.contains("inputs") ? shortHash(json["inputs"].dump()) : json.at("code").get<std::string>();
  return op;
}

void addFigures(Json& json, const OperatorSummary& op) {
  json["summary"] = jsonOf(op.tally);
  json["summary"].update({{"tests", op.tests},
                          {"cycles", op.cycles},
                          {"seconds", toMilliseconds(op.seconds)},
                          {"findings", op.findings},
                          {"violated", op.violated},
                          {"undecided_properties", op.undecidedProperties}});
  if (!op.mayRestOnGuesses) json["reliance"] = jsonOf(op.reliance);
  json["criteria"] = Json::object();
  for (const auto& [name, tally] : op.criteria) json["criteria"][name] = jsonOf(tally);
}

Json entryOf(const OperatorSummary& op) {
  Json json = {{"root", op.root}, {"model_name", op.modelName}, {"status", kStateNames.at(size_t(op.state))}};
  if (!op.error.empty()) json["error"] = op.error;
  if (op.state != State::Done) return json;
  json.update({{"report", op.root + "/report.json"},
               {"reused", op.reused},
               {"interrupted", op.interrupted},
               {"code", op.code}});
  addFigures(json, op);
  for (const CauseSummary& cause : op.causes)
    json["largest_causes"].push_back({{"text", cause.text}, {"place", cause.place}, {"objectives", cause.objectives}});
  return json;
}

}  // namespace

OperatorSummary ProjectResults::total() const {
  OperatorSummary sum{.state = State::Done, .seconds = seconds};
  for (const OperatorSummary& op : operators) {
    add(sum.tally, op.tally);
    for (const auto& [name, tally] : op.criteria) add(sum.criteria[name], tally);
    sum.tests += op.tests;
    sum.cycles += op.cycles;
    sum.findings += op.findings;
    sum.violated += op.violated;
    sum.undecidedProperties += op.undecidedProperties;
    sum.reliance.add(op.reliance);
  }
  return sum;
}

std::vector<std::pair<const OperatorSummary*, CauseSummary>> ProjectResults::largestCauses(size_t most) const {
  std::vector<std::pair<const OperatorSummary*, CauseSummary>> all;
  for (const OperatorSummary& op : operators) {
    for (const CauseSummary& cause : op.causes) all.emplace_back(&op, cause);
  }
  std::ranges::stable_sort(all, std::greater<>(), [](const auto& each) { return each.second.objectives; });
  std::vector<std::pair<const OperatorSummary*, CauseSummary>> largest;
  std::set<std::string> seen;
  for (const auto& [op, cause] : all) {
    if (largest.size() < most && seen.insert(cause.place + cause.text).second) largest.emplace_back(op, cause);
  }
  return largest;
}

size_t ProjectResults::countOutdated() const {
  return std::ranges::count(operators, true, &OperatorSummary::mayRestOnGuesses);
}

std::string ProjectResults::sentenceOnOutdated() const {
  return "The results of " + counted(countOutdated(), "operator") +
         " come from an earlier tecs, whose proofs may rest on guesses; see upgrading.md in the manual.";
}

size_t ProjectResults::count(State state) const {
  return std::ranges::count(operators, state, &OperatorSummary::state);
}

std::vector<std::string> ProjectResults::missingShards() const {
  std::map<unsigned, std::set<unsigned>> held;
  for (const Shard& shard : shards) held[shard.count].insert(shard.index);
  std::vector<std::string> missing;
  for (const auto& [count, indices] : held) {
    for (unsigned index = 1; index <= count; ++index) {
      if (!indices.contains(index)) missing.push_back(fmt::format("{}/{}", index, count));
    }
  }
  return missing;
}

ProjectResults readReport(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / "report.json";
  const std::string advice = "; name a folder that tecs generate wrote";
  try {
    const auto limitDepth = [&](int depth, Json::parse_event_t, Json&) {
      if (depth > kDeepestJson) throw InputError(file.string(), 0, "it nests too deeply to be a report" + advice);
      return true;
    };
    const Json json = Json::parse(readFile(file), limitDepth);
    if (json.at("format") != kReportFormat)
      throw InputError(file.string(), 0, "it has another format than this version of tecs reads" + advice);
    ProjectResults project{.ofOneOperator = !json.contains("operators"), .seconds = json.at("summary").at("seconds")};
    if (project.ofOneOperator) project.operators.push_back(operatorIn(json));
    for (const Json& entry : json.value("operators", Json::array())) project.operators.push_back(operatorIn(entry));
    for (const Json& shard : json.value("shards", Json::array()))
      project.shards.push_back({shard.at("index"), shard.at("count")});
    for (const Shard& shard : project.shards) {
      if (shard.count > kMostShards) throw InputError(file.string(), 0, "it names too many shards" + advice);
    }
    for (const OperatorSummary& op : project.operators) {
      if (op.root.empty() || op.root.starts_with('.') || contains(op.root, "/"))
        throw InputError(file.string(), 0, "'" + op.root + "' is no name of an operator" + advice);
    }
    return project;
  } catch (const Json::exception& error) {
    throw InputError(file.string(), 0, error.what() + advice);
  }
}

std::string projectJson(const ProjectResults& project) {
  Json json = {{"format", kReportFormat}, {"version", kVersion}};
  addFigures(json, project.total());
  json["summary"].update({{"operators", project.operators.size()},
                          {"done", project.count(State::Done)},
                          {"refused", project.count(State::Refused)},
                          {"failed", project.count(State::Failed)},
                          {"not_run", project.count(State::NotRun)}});
  json["shards"] = Json::array();
  for (const Shard& shard : project.shards) json["shards"].push_back({{"index", shard.index}, {"count", shard.count}});
  json["operators"] = Json::array();
  for (const OperatorSummary& op : project.operators) json["operators"].push_back(entryOf(op));
  return textOf(json);
}

}  // namespace tecs::results

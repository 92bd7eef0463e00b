#include "formats/project_report.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "formats/json.h"
#include "formats/reports.h"
#include "support/error.h"
#include "support/files.h"
#include "support/text.h"
#include "support/version.h"

namespace tecs::formats {
namespace {

using State = OperatorSummary::State;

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
                          {"violated", op.violated}});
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
  return json;
}

std::string escaped(const std::string& text) {
  return replaced(replaced(replaced(text, "&", "&amp;"), "<", "&lt;"), "\"", "&quot;");
}

std::string rowOf(const std::string& heading, const OperatorSummary& op) {
  if (op.state != State::Done) {
    return fmt::format("<tr class=bad><th>{}<td colspan=8 class=why>{}{}\n", heading, kStateNames.at(size_t(op.state)),
                       op.error.empty() ? "" : ": " + escaped(op.error));
  }
  const char* const open = op.open() != 0 ? "open" : "";
  return fmt::format("<tr class=\"{}\"><th>{}<td>{}<td>{}<td>{}<td>{}<td>{}<td>{}<td>{}<td>{}\n",
                     op.violated != 0 ? "bad" : open, heading, op.tally.objectives, op.tally.covered,
                     op.tally.unreachable, op.tally.undecided, op.tests, op.cycles, op.findings, op.violated);
}

constexpr std::string_view kPageStart = R"(<!doctype html>
<html lang=en><meta charset=utf-8><meta name=viewport content="width=device-width"><title>tecs: all operators</title>
<style>
:root { color-scheme: light dark; font: 15px system-ui, sans-serif }
body { margin: 2rem }
table { border-collapse: collapse }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #8884; text-align: right }
th:first-child, .why { text-align: left; overflow-wrap: anywhere }
tbody th { font-weight: normal }
.open { background: #fb03 }
.bad { background: #f003 }
</style>
<h1>All operators</h1>
<p>Each operator is tested as a unit, together with what it calls. Those that need attention come first.
)";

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
  }
  return sum;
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
    const Json json = Json::parse(readFile(file));
    if (json.at("format") != kReportFormat)
      throw InputError(file.string(), 0, "it has another format than this version of tecs reads" + advice);
    ProjectResults project{.ofOneOperator = !json.contains("operators"), .seconds = json.at("summary").at("seconds")};
    if (project.ofOneOperator) project.operators.push_back(operatorIn(json));
    for (const Json& entry : json.value("operators", Json::array())) project.operators.push_back(operatorIn(entry));
    for (const Json& shard : json.value("shards", Json::array()))
      project.shards.push_back({shard.at("index"), shard.at("count")});
    for (const OperatorSummary& op : project.operators) {
      if (op.root.empty() || op.root.starts_with('.') || contains(op.root, "/"))
        throw InputError(file.string(), 0, "'" + op.root + "' is no name of an operator" + advice);
    }
    return project;
  } catch (const Json::exception& error) {
    throw InputError(file.string(), 0, error.what() + advice);
  }
}

std::string jsonReport(const ProjectResults& project) {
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

std::string htmlReport(const ProjectResults& project) {
  std::string page(kPageStart);
  if (const std::vector<std::string> missing = project.missingShards(); !missing.empty())
    page += fmt::format("<p class=open>This page lacks the operators of shard {}.\n", fmt::join(missing, ", "));
  page +=
      "<table><thead><tr><th>Operator<th>Objectives<th>Covered<th>Unreachable<th>Undecided<th>Tests<th>Cycles"
      "<th>Findings<th>Violated properties\n" +
      rowOf("All", project.total()) + "<tbody>\n";
  std::vector<OperatorSummary> operators = project.operators;
  std::ranges::stable_sort(operators, std::greater<>(), [](const OperatorSummary& op) {
    return std::tuple(op.state != State::Done, op.violated, op.open(), op.findings);
  });
  for (const OperatorSummary& op : operators) {
    const std::string name = escaped(op.modelName);
    page += rowOf(
        op.state == State::Done ? fmt::format("<a href=\"./{}/report.html\">{}</a>", escaped(op.root), name) : name,
        op);
  }
  return page + "</table>\n";
}

}  // namespace tecs::formats

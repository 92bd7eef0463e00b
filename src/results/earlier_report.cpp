#include "results/earlier_report.h"

#include <algorithm>

#include "results/json.h"
#include "results/text_file.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::results {
namespace {

using Entry = Changes::Entry;

Entry entryOf(const Json& json) {
  return {json.at("id"),          json.at("kind"), json.value("function", ""), json.value("file", ""),
          json.value("line", 0U), json.at("text"), json.value("label", ""),    json.at("status")};
}

Entry entryOf(const Results& results, size_t index) {
  const coverage::Objective& objective = results.instrumented->objectives[index];
  return {objective.id,
          std::string(nameOf(objective.kind)),
          objective.function == ir::kNone ? "" : results.program().functions[objective.function].name,
          results.fileName(objective.location.file),
          objective.location.line,
          objective.text,
          objective.label,
          std::string(objectiveWord(results.objectives[index].status))};
}

/// A criterion that had no objective then shows only in the options.
std::set<std::string> criteriaOf(const Json& report) {
  std::set<std::string> names;
  for (const Json& words : report.value("options", Json::object()).value("criterion", Json::array())) {
    for (const std::string& name : split(words.get<std::string>(), ',')) names.insert(name);
  }
  if (names.empty()) {
    for (const coverage::Criterion criterion : coverage::defaultCriteria()) names.emplace(nameOf(criterion));
  }
  for (const Json& objective : report.at("objectives")) names.insert(objective.at("kind").get<std::string>());
  return names;
}

}  // namespace

std::optional<Changes> changesSince(const std::filesystem::path& report, const Results& results,
                                    const std::set<coverage::Criterion>& criteria) {
  std::vector<Entry> before;
  std::set<std::string> shared;
  try {
    const Json json = Json::parse(readText(report));
    if (json.value("root", "") != results.op->name) return std::nullopt;
    shared = criteriaOf(json);
    for (const Json& objective : json.at("objectives")) before.push_back(entryOf(objective));
  } catch (const Json::exception&) {
    throw InputError(report, 0, "this is no report of tecs any more; restore it, or remove it");
  }
  std::erase_if(shared, [&](const std::string& name) {
    return std::ranges::none_of(criteria, [&](coverage::Criterion criterion) { return nameOf(criterion) == name; });
  });
  std::vector<Entry> now;
  for (size_t i = 0; i < results.objectives.size(); ++i) now.push_back(entryOf(results, i));
  for (std::vector<Entry>* entries : {&before, &now})
    std::erase_if(*entries, [&](const Entry& entry) { return !shared.contains(entry.kind); });
  Changes changes = changesBetween(before, now);
  changes.since = report.string();
  return changes;
}

}  // namespace tecs::results

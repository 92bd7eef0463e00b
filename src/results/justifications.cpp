#include "results/justifications.h"

#include <algorithm>
#include <cctype>
#include <set>

#include "results/toml.h"
#include "support/files.h"
#include "support/text.h"

namespace tecs::results {
namespace {

/// Comments and layout do not count, since a generator stamps every file with the date.
std::string fingerprintOf(std::string_view code) {
  std::string bare;
  const auto skipPast = [&](std::string_view end) {
    const size_t at = code.find(end, 2);
    code.remove_prefix(at == std::string_view::npos ? code.size() : at + end.size());
  };
  while (!code.empty()) {
    if (code.starts_with("/*")) {
      skipPast("*/");
    } else if (code.starts_with("//")) {
      skipPast("\n");
    } else {
      if (std::isspace(static_cast<unsigned char>(code.front())) == 0) bare += code.front();
      code.remove_prefix(1);
    }
  }
  return shortHash(bare);
}

void addFingerprints(Results& results) {
  std::map<uint32_t, std::string> byFile;
  const auto ofFile = [&](uint32_t file) -> const std::string& {
    if (file == ir::kNone) file = 0;
    if (!byFile.contains(file)) byFile[file] = fingerprintOf(readFile(results.program().files[file].path));
    return byFile[file];
  };
  const std::vector<coverage::Objective>& objectives = results.instrumented->objectives;
  for (size_t i = 0; i < results.objectives.size(); ++i) {
    if (results.objectives[i].status == ir::Status::Undecided)
      results.objectives[i].fingerprint = ofFile(objectives[i].location.file);
  }
  for (Cause& cause : results.causes) {
    std::set<std::string> parts{ofFile(cause.location.file)};
    for (const uint32_t i : cause.objectives) parts.insert({objectives[i].id, ofFile(objectives[i].location.file)});
    std::string whole;
    for (const std::string& part : parts) whole += part + " ";
    cause.fingerprint = shortHash(whole);
  }
}

/// An objective's id starts with the name of its function and goes on with its criterion, so it has no hash there.
bool namesACause(std::string_view id) {
  constexpr std::string_view kStart = "cause:";
  const std::string_view rest = id.substr(std::min(id.size(), kStart.size()));
  return id.starts_with(kStart) && !coverage::criterionNamed(rest.substr(0, rest.find(':')));
}

/// One justification answers all objectives of the cause.
void attachToCause(Results& results, Justification& justification) {
  const auto cause = std::ranges::find(results.causes, justification.id, &Cause::id);
  if (cause == results.causes.end()) {
    justification.stale = "this run has no such cause";
  } else if (justification.fingerprint != cause->fingerprint) {
    justification.stale =
        "its code or its objectives have changed since the review; review it again, and set fingerprint = '" +
        cause->fingerprint + "'";
  } else {
    cause->justification = static_cast<uint32_t>(results.justifications.size());
    for (const uint32_t i : cause->objectives) results.objectives[i].justification = cause->justification;
  }
}

std::string staleness(const Justification& justification, const ObjectiveResult& result) {
  if (result.status == ir::Status::Reached) return "a test now covers the objective";
  if (result.status == ir::Status::Unreachable) return "the objective is now proved unreachable";
  if (justification.fingerprint == result.fingerprint) return "";
  return "the code has changed since the review; review it again, and set fingerprint = '" + result.fingerprint + "'";
}

Justification justificationOf(const std::filesystem::path& file, const toml::node& node) {
  Justification justification;
  const std::pair<std::string_view, std::string*> fields[] = {{"id", &justification.id},
                                                              {"fingerprint", &justification.fingerprint},
                                                              {"reviewer", &justification.reviewer},
                                                              {"reason", &justification.reason}};
  for (const auto& [key, field] : fields) {
    *field = trimmed(node.at_path(key).value_or(std::string()));
    if (!field->empty()) continue;
    throw InputError(file, node.source().begin.line,
                     "this justification has no " + std::string(key) +
                         "; give it id and fingerprint from report.json, and reviewer and reason, each in quotes");
  }
  return justification;
}

}  // namespace

std::vector<Justification> readJustifications(const std::filesystem::path& file, const project::Operator& op) {
  std::vector<Justification> justifications;
  std::set<std::string> ids;
  for (const auto& [key, list] : readToml(file)) {
    if (key != "justification" || !list.is_array_of_tables()) {
      throw InputError(file, key.source().begin.line, "start each entry with a line [[justification]]");
    }
    for (const toml::node& node : *list.as_array()) {
      const std::string root = node.at_path("operator").value_or(op.name);
      if (root != op.name && root != op.modelName) continue;
      justifications.push_back(justificationOf(file, node));
      if (ids.insert(justifications.back().id).second) continue;
      throw InputError(file, node.source().begin.line, justifications.back().id + " is justified twice; keep one");
    }
  }
  return justifications;
}

void justify(Results& results, std::vector<Justification> justifications) {
  addFingerprints(results);
  // A replay proves nothing, so it cannot tell whether a cause is still there.
  if (results.isReplay) std::erase_if(justifications, [](const Justification& each) { return namesACause(each.id); });
  if (justifications.empty()) return;
  std::map<std::string_view, size_t> indexes;
  for (size_t i = 0; i < results.objectives.size(); ++i) indexes[results.instrumented->objectives[i].id] = i;
  for (Justification& justification : justifications) {
    if (namesACause(justification.id)) {
      attachToCause(results, justification);
    } else if (const auto found = indexes.find(justification.id); found == indexes.end()) {
      justification.stale = "this run has no such objective";
    } else {
      ObjectiveResult& result = results.objectives[found->second];
      justification.stale = staleness(justification, result);
      if (justification.stale.empty()) result.justification = static_cast<uint32_t>(results.justifications.size());
    }
    results.justifications.push_back(std::move(justification));
  }
}

}  // namespace tecs::results

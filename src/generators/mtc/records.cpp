#include "generators/mtc/records.h"

#include <fmt/format.h>

#include "generators/mapping/xml.h"
#include "generators/mtc/model_file.h"
#include "support/text.h"

namespace tecs::generators::mtc {
namespace {

namespace fs = std::filesystem;

constexpr const char* kWayOut = "measure the coverage again in SCADE, or name the scenarios instead of this file";

void requireSameModel(const fs::path& path, const ModelFile& file, const std::set<std::string>& points) {
  std::set<std::string> ofCode;
  for (const std::string& key : points) ofCode.insert(key.substr(0, key.rfind('\n')));
  std::set<std::string> ofFile;
  for (const auto& [index, entity] : file.entities()) {
    ofFile.insert(entity.key);
    if (ofCode.contains(entity.key)) continue;
    throw InputError(path, 0,
                     fmt::format("it is of another version of the model, since the code has no such '{}' in {}; {}",
                                 entity.name, entity.owner, kWayOut));
  }
  if (ofFile != ofCode)
    throw InputError(path, 0,
                     fmt::format("it is of another version of the model, which had fewer points; {}", kWayOut));
}

/// A result has a digit for each point of an observer, and only those of its own entity may be 1.
void addResult(const fs::path& path, const ModelFile& file, const pugi::xml_node& result,
               const std::set<std::string>& points, Record& record) {
  const auto entity = file.entities().find(attribute(result, "resultEntity"));
  const std::string digits(trimmed(attribute(result, "vector")));
  bool fits = entity != file.entities().end() && !digits.empty();
  for (size_t i = 0; fits && i < digits.size(); ++i) {
    if (digits[i] == '0') continue;
    fits = digits[i] == '1' && points.contains(*record.met.insert(keyOfPoint(entity->second, i)).first);
  }
  if (!fits) throw InputError(path, file.lineOf(result), fmt::format("this result fits no point; {}", kWayOut));
}

}  // namespace

Records readRecords(const fs::path& file, const std::set<std::string>& points) {
  const ModelFile model(file, "CoverageFile");
  requireSameModel(file, model, points);
  Records records;
  for (const pugi::xml_node& node : model.root().child("records").children()) {
    Record record{attribute(node, "name"), attribute(node, "rootNode")};
    for (const pugi::xml_node& entry : node.child("historyEntries").children("HistoryEntry"))
      record.scenarios.push_back(attribute(entry, "action"));
    if (!isA(node, "Record") || record.root.empty() || record.scenarios.empty()) {
      records.others.push_back(record.name);
      continue;
    }
    for (const pugi::xml_node& result : node.child("results").children("Result"))
      addResult(file, model, result, points, record);
    records.all.push_back(std::move(record));
  }
  if (records.all.empty()) throw InputError(file, 0, fmt::format("it holds no record of a test; {}", kWayOut));
  return records;
}

}  // namespace tecs::generators::mtc

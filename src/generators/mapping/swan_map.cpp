// Reads Scade One's cg_map.json, as far as its operators, their ports, sensors and enumerators.

#include <algorithm>
#include <nlohmann/json.hpp>

#include "generators/mapping/mapping.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::generators {
namespace {

using nlohmann::json;

template <class Visit>
void forEachObject(const json& value, const Visit& visit) {
  if (value.is_object()) visit(value);
  if (!value.is_structured()) return;
  for (const json& child : value) forEachObject(child, visit);
}

Mapping read(const json& document) {
  std::map<json, std::string> codeNames;
  forEachObject(document.at("code"), [&](const json& item) {
    if (item.contains("id") && item.contains("name")) codeNames[item["id"]] = item["name"].get<std::string>();
  });
  std::multimap<json, std::pair<std::string, std::string>> links;
  forEachObject(document.at("mapping"), [&](const json& link) {
    if (link.contains("model_id"))
      links.insert({link["model_id"], {lowered(link.value("role", "")), codeNames[link.at("code_id")]}});
  });
  const auto cNameOf = [&](const json& item, std::string_view role) {
    const auto [first, end] = links.equal_range(item.at("id"));
    const auto link = std::find_if(first, end, [&](const auto& entry) {
      return role.empty() ? entry.second.first.empty() : entry.second.first.starts_with(role);
    });
    return link != end ? link->second.second : "";
  };
  Mapping mapping;
  forEachObject(document.at("model"), [&](const json& item) {
    if (item.contains("path") && item.contains("id") && !item.contains("outputs")) {
      const std::string path = item["path"].get<std::string>();
      mapping.paths[cNameOf(item, "")] = path;
      const std::string package = contains(path, "::") ? path.substr(0, path.rfind("::") + 2) : "";
      for (const json& value : item.value("values", json::array())) {
        if (value.contains("id") && value.contains("name"))
          mapping.paths[cNameOf(value, "")] = package + value["name"].get<std::string>();
      }
    }
    if (!item.contains("path") || !item.contains("outputs") || cNameOf(item, "cycle").empty()) return;
    Mapping::Node& node = mapping.nodes[cNameOf(item, "cycle")];
    node = {item["path"].get<std::string>(), cNameOf(item, "init"), cNameOf(item, "reset"), item.value("root", false),
            item.value("imported", false)};
    for (const json& port : item["outputs"]) {
      node.outputs.push_back(port.value("name", "result"));
      // The parts of a group share its name in the model, so they keep their names in C.
      if (port.contains("id"))
        node.ports[cNameOf(port, "")] = {port.contains("projection") ? cNameOf(port, "") : node.outputs.back(), true};
    }
  });
  return mapping;
}

}  // namespace

Mapping readSwanMap(const std::filesystem::path& file, const std::string& text) {
  try {
    return read(json::parse(decoded(text)));
  } catch (const json::exception& error) {
    throw InputError(
        file.string(), 0,
        std::string(error.what()) + "; generate the code again, or remove this file to use the names in the C");
  }
}

}  // namespace tecs::generators

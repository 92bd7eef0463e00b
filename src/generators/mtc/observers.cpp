#include "generators/mtc/observers.h"

#include "generators/mapping/xml.h"
#include "generators/mtc/model_file.h"
#include "support/files.h"

namespace tecs::generators::mtc {
namespace {

using pugi::xml_node;

class ObserverReader {
 public:
  std::map<std::string, Observer> read(const xml_node& root) {
    std::map<std::string, std::string> fields;
    for (const pugi::xpath_node& found : root.select_nodes("generated//struct/field")) {
      const xml_node field = found.node();
      fields[attribute(field, "id")] = attribute(field.parent(), "name") + "." + attribute(field, "name");
    }
    for (const pugi::xpath_node& found : root.select_nodes(".//map[@modelId]")) {
      if (const auto field = fields.find(attribute(found.node(), "generatedId")); field != fields.end())
        fieldsOf_[attribute(found.node(), "modelId")].push_back(field->second);
    }
    const pugi::xpath_node_set operators = root.select_nodes("model//operator");
    for (const pugi::xpath_node& found : operators) names_[attribute(found.node(), "id")] = fullName(found.node());
    for (const pugi::xpath_node& found : root.select_nodes("model//mono"))
      names_[attribute(found.node(), "id")] = names_[attribute(found.node(), "src")];
    for (const pugi::xpath_node& found : operators) walk(found.node(), {.root = fullName(found.node())}, "");
    return std::move(observers_);
  }

 private:
  static std::string fullName(const xml_node& element) {
    std::string name = attribute(element, "name");
    for (xml_node outer = element.parent(); isA(outer, "package"); outer = outer.parent())
      name.insert(0, attribute(outer, "name") + "::");
    return name;
  }

  /// `wrapper` is the number of the call by which MTC has wrapped what lies here, if it has.
  void walk(const xml_node& parent, const Observer& around, const std::string& wrapper) {
    for (const xml_node& node : parent.children()) {
      Observer here = around;
      const std::string name = attribute(node, "name");
      if (isA(node, "instance")) {
        walkCall(node, std::move(here), wrapper);
        continue;
      }
      if (isA(node, "fork")) here.scope = scopeOfTransition(here.scope, name);
      if (isA(node, "automaton") || isA(node, "state") || isA(node, "block") || isA(node, "branch"))
        here.scope += name + ":";
      walk(node, here, wrapper);
    }
  }

  void walkCall(const xml_node& call, Observer here, const std::string& wrapper) {
    const std::string callee = names_[attribute(call, "op")];
    const std::string number = attribute(call, "name");
    if (callee.starts_with("MTC::LATCHALL")) {
      for (const std::string& field : fieldsOf_[attribute(call, "id")]) observers_[field] = here;
    } else if (callee.starts_with("MTCEx::MTC_Observers::")) {
      here.name = callee.substr(callee.rfind(':') + 1);
      here.instance = number;
    } else if (!callee.empty() && !callee.starts_with("MTCEx::")) {
      here.expanded.push_back({callee, number == "0" && !wrapper.empty() ? wrapper : number});
      here.scope.clear();
    }
    walk(call, here, callee.starts_with("MTCEx::") ? number : "");
  }

  /// Both by the id in the model.
  std::map<std::string, std::string> names_;
  std::map<std::string, std::vector<std::string>> fieldsOf_;
  std::map<std::string, Observer> observers_;
};

}  // namespace

std::map<std::string, Observer> readObservers(const std::filesystem::path& mappingFile) {
  pugi::xml_document document;
  loadXml(document, mappingFile, readFile(mappingFile));
  return ObserverReader().read(document.document_element());
}

}  // namespace tecs::generators::mtc

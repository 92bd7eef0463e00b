// Reads mapping.xml, which lists the model and the C apart, and links them by id.

#include <unordered_map>

#include "generators/mapping/mapping.h"
#include "generators/mapping/xml.h"

namespace tecs::generators {
namespace {

using pugi::xml_node;

class MappingReader {
 public:
  Mapping read(const xml_node& root) {
    index(root.child("generated"));
    for (const pugi::xpath_node& found : root.select_nodes(".//map[@modelId]")) {
      const xml_node link = found.node();
      links_[attribute(link, "modelId") + " " + attribute(link, "role")] = attribute(link, "generatedId");
    }
    readPackage(root.child("model"), "");
    return std::move(mapping_);
  }

 private:
  void index(const xml_node& parent) {
    for (const xml_node& child : parent.children()) {
      cNames_[attribute(child, "id")] = attribute(child, "name");
      index(child);
    }
  }

  std::string cNameOf(const xml_node& element, const std::string& role = "") {
    const auto link = links_.find(attribute(element, "id") + " " + role);
    return link != links_.end() ? cNames_[link->second] : "";
  }

  void readForks(const xml_node& parent, automata::Transition common, const std::vector<std::string>& stateIds,
                 automata::StateMachine& machine) {
    for (const xml_node& transition : parent.children("transition")) {
      common.target =
          static_cast<uint32_t>(std::ranges::find(stateIds, attribute(transition, "dest")) - stateIds.begin());
      common.cName = cNameOf(transition);
      if (common.target < stateIds.size()) machine.transitions.push_back(common);
    }
    for (const xml_node& fork : parent.children("fork")) {
      automata::Transition inner = common;
      inner.priority += (common.priority.empty() ? "" : ".") + attribute(fork, "name");
      if (!fork.attribute("kind").empty()) inner.weak = attribute(fork, "kind") != "strong";
      readForks(fork, inner, stateIds, machine);
    }
  }

  void readBody(const xml_node& body, const std::string& path, Mapping::Node& node) {
    for (const xml_node& child : body.children()) {
      if (isA(child, "assume") || isA(child, "guarantee"))
        (isA(child, "assume") ? node.assumes : node.guarantees)[cNameOf(child)] = attribute(child, "name");
      if (isA(child, "assume") && child.select_node("ancestor::instance")) node.innerAssumes.insert(cNameOf(child));
      if (!isA(child, "automaton")) {
        readBody(child, path, node);
        continue;
      }
      automata::StateMachine machine{path + attribute(child, "name")};
      std::vector<std::string> stateIds;
      for (const xml_node& state : child.children("state")) {
        machine.states.push_back({attribute(state, "name"), cNameOf(state), 0, state.attribute("initial").as_bool()});
        stateIds.push_back(attribute(state, "id"));
      }
      uint32_t source = 0;
      for (const xml_node& state : child.children("state")) readForks(state, {source++}, stateIds, machine);
      node.machines.push_back(machine);
      for (const xml_node& state : child.children("state"))
        readBody(state, machine.name + ":" + attribute(state, "name") + ":", node);
    }
  }

  void readOperator(const xml_node& element, const std::string& package) {
    const std::string function = cNameOf(element, "cycle-method");
    if (function.empty()) return;
    Mapping::Node& node = mapping_.nodes[function];
    node = {package + attribute(element, "name"), cNameOf(element, "init-method"), cNameOf(element, "reset-method"),
            element.attribute("root").as_bool(), element.attribute("imported").as_bool()};
    for (const xml_node& port : element.children()) {
      if (isA(port, "input") || isA(port, "output"))
        node.ports[cNameOf(port)] = {attribute(port, "name"), isA(port, "output")};
      if (isA(port, "output")) node.outputs.push_back(attribute(port, "name"));
    }
    readBody(element, "", node);
  }

  void readPackage(const xml_node& parent, const std::string& package) {
    for (const xml_node& child : parent.children()) {
      if (isA(child, "package")) {
        readPackage(child, package + attribute(child, "name") + "::");
      } else if (isA(child, "operator")) {
        readOperator(child, package);
      } else if (isA(child, "sensor") || isA(child, "value")) {
        mapping_.paths[cNameOf(child)] = package + attribute(child, "name");
      } else {
        readPackage(child, package);
      }
    }
  }

  std::unordered_map<std::string, std::string> cNames_;
  std::unordered_map<std::string, std::string> links_;
  Mapping mapping_;
};

}  // namespace

Mapping readKcgMapping(const std::filesystem::path& file, const std::string& text) {
  pugi::xml_document document;
  loadXml(document, file, text);
  return MappingReader().read(document.document_element());
}

}  // namespace tecs::generators

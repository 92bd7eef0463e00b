// Reads kcg_trace.xml, in which each element has its model name and its C name.

#include "generators/mapping/mapping.h"
#include "generators/mapping/xml.h"

namespace tecs::generators {
namespace {

using pugi::xml_node;

void readForks(const xml_node& parent, uint32_t source, const std::string& priority, automata::StateMachine& machine) {
  for (const xml_node& transition : parent.children("Transition")) {
    const auto target = std::ranges::find(machine.states, attribute(transition, "scadeDest"), &automata::State::name);
    if (target == machine.states.end()) continue;
    machine.transitions.push_back({source, static_cast<uint32_t>(target - machine.states.begin()),
                                   attribute(transition, "kind") != "strong", priority,
                                   attribute(transition, "targetName")});
  }
  for (const xml_node& fork : parent.children("Fork"))
    readForks(fork, source, priority + (priority.empty() ? "" : ".") + attribute(fork, "priority"), machine);
}

void readBody(const xml_node& body, const std::string& path, Mapping::Node& node) {
  for (const xml_node& child : body.children()) {
    if (isA(child, "Assume") || isA(child, "Guarantee"))
      (isA(child, "Assume") ? node.assumes : node.guarantees)[attribute(child, "targetName")] =
          attribute(child, "scadeName");
    if (isA(child, "Assume") && child.select_node("ancestor::NodeInlining"))
      node.innerAssumes.insert(attribute(child, "targetName"));
    if (!isA(child, "Automaton")) {
      readBody(child, path, node);
      continue;
    }
    automata::StateMachine machine{path + attribute(child, "scadeName")};
    for (const xml_node& state : child.children("State"))
      machine.states.push_back({attribute(state, "scadeName"), attribute(state, "targetName")});
    uint32_t source = 0;
    for (const xml_node& state : child.children("State")) readForks(state, source++, "", machine);
    node.machines.push_back(machine);
    for (const xml_node& state : child.children("State"))
      readBody(state, machine.name + ":" + attribute(state, "scadeName") + ":", node);
  }
}

void readNode(const xml_node& element, const std::string& package, Mapping& mapping) {
  Mapping::Node& node = mapping.nodes[attribute(element, "targetCycleFct")];
  node = {package + attribute(element, "scadeName"), attribute(element, "targetInitializationFct"),
          attribute(element, "targetInitFct"), isA(element, "RootNode"), element.attribute("imported").as_bool()};
  for (const xml_node& port : element.children()) {
    if (isA(port, "Input") || isA(port, "Output"))
      node.ports[attribute(port, "targetName")] = {attribute(port, "scadeName"), isA(port, "Output")};
    if (isA(port, "Output")) node.outputs.push_back(attribute(port, "scadeName"));
  }
  readBody(element, "", node);
}

void readPackage(const xml_node& parent, const std::string& package, Mapping& mapping) {
  for (const xml_node& child : parent.children()) {
    if (isA(child, "Package")) {
      readPackage(child, package + attribute(child, "scadeName") + "::", mapping);
    } else if (!child.attribute("targetCycleFct").empty()) {
      readNode(child, package, mapping);
    } else if (isA(child, "Sensor") || isA(child, "EnumVal")) {
      mapping.paths[attribute(child, "targetName")] = package + attribute(child, "scadeName");
    } else if (isA(child, "EnumType") || isA(child, "Model")) {
      readPackage(child, package, mapping);
    }
  }
}

}  // namespace

Mapping readKcgTrace(const std::filesystem::path& file, const std::string& text) {
  pugi::xml_document document;
  loadXml(document, file, text);
  Mapping mapping;
  readPackage(document.document_element(), "", mapping);
  return mapping;
}

}  // namespace tecs::generators

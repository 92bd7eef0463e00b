#include "model/heptagon.h"

#include <algorithm>

#include "ir/builder.h"
#include "support/text.h"

namespace tecs::model {
namespace {

/// From `node name(a, b: bool; c: int) returns (d: bool)`.
std::set<std::string> booleansOf(const std::string& source, const std::string& node) {
  std::string text;
  for (const char c : source)
    text += isWordCharacter(c) || contains("():;,^", std::string(1, c)) ? std::string(1, c) : "";
  size_t start = std::string::npos;
  for (const char* keyword : {"fun", "node"}) start = std::min(start, text.find(keyword + node + "("));
  const size_t returns = text.find(")returns(", start);
  if (returns == std::string::npos) return {};
  start = text.find('(', start) + 1;
  const std::string ports = replaced(text.substr(start, text.find(')', returns + 1) - start), ")returns(", ";");
  std::set<std::string> names;
  for (const std::string& group : split(ports, ';')) {
    if (!group.ends_with(":bool")) continue;
    for (const std::string& name : split(group.substr(0, group.find(':')), ',')) names.insert(name);
  }
  return names;
}

}  // namespace

void markBooleanPorts(Folder& folder, Operator& op) {
  const size_t separator = op.name.find("__");
  if (separator == std::string::npos || !op.name.ends_with("_step")) return;
  Folder::Path source = folder.find(op.name.substr(0, separator) + ".mls");
  if (source.empty()) source = folder.find(op.name.substr(0, separator) + ".ept");
  if (source.empty()) return;
  const std::string node = op.name.substr(0, op.name.rfind('_')).substr(separator + 2);
  const std::set<std::string> names = booleansOf(folder.text(source), node);
  ir::Program& program = op.program;
  const ir::TypeId number = ir::Builder(program).typeFor(ir::Scalar::I32);
  const ir::TypeId truth = ir::Builder(program).typeFor(ir::Scalar::I32, ir::TypeKind::Bool);
  for (std::vector<ir::Port>* ports : {&program.inputs, &program.outputs}) {
    for (ir::Port& port : *ports) port.type = port.type == number && names.contains(port.name) ? truth : port.type;
  }
  for (ir::Variable& variable : program.variables) {
    const auto input = std::ranges::find(program.inputs, variable.address, &ir::Port::address);
    if (input != program.inputs.end() && variable.type == number) variable.type = input->type;
  }
}

}  // namespace tecs::model

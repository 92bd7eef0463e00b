#include "environment/leaves.h"

#include <algorithm>

#include "support/text.h"

namespace tecs::environment {

namespace {

void addLeaves(const ir::Types& types, ir::TypeId id, const Leaf& outer, std::vector<Leaf>& leaves) {
  const ir::Type& type = types[id];
  if (type.isScalar()) {
    leaves.push_back(outer);
  } else if (type.kind == ir::TypeKind::Array) {
    Leaf elements{outer.fields};
    for (const ir::Address first : outer.cells) {
      for (uint32_t i = 0; i < type.count; ++i) elements.cells.push_back(first + i * types[type.element].cells);
    }
    addLeaves(types, type.element, elements, leaves);
  }
  for (const ir::Field& field : type.fields) {
    Leaf part = outer;
    part.fields.push_back(field.name);
    for (ir::Address& cell : part.cells) cell += field.offset;
    addLeaves(types, field.type, part, leaves);
  }
}

}  // namespace

std::vector<Leaf> leavesOf(const ir::Program& program, const ir::Variable& variable) {
  std::vector<Leaf> leaves;
  addLeaves(program.types, variable.type, {{}, {variable.address}}, leaves);
  return leaves;
}

ir::Address lastCellLike(const ir::Program& program, ir::Address cell) {
  const ir::Variable& variable = program.variableAt(cell);
  const ir::Type* type = &program.types[variable.type];
  for (uint32_t offset = cell - variable.address; !type->isScalar();) {
    if (type->kind == ir::TypeKind::Array) {
      const uint32_t stride = program.types[type->element].cells;
      cell += (type->count - 1 - offset / stride) * stride;
      offset %= stride;
      type = &program.types[type->element];
    } else {
      const ir::Field& field = *std::prev(std::ranges::upper_bound(type->fields, offset, {}, &ir::Field::offset));
      offset -= field.offset;
      type = &program.types[field.type];
    }
  }
  return cell;
}

std::string pathOf(const std::string& variable, const std::vector<std::string>& fields, size_t count) {
  std::string path = variable;
  for (size_t i = 0; i < count; ++i) {
    if (!fields[i].empty()) path += "." + fields[i];
  }
  return path;
}

bool isNamedBy(const std::string& pattern, const std::string& path) {
  const std::string name = replaced(pattern, "->", ".");
  if (name.ends_with('*')) return path.starts_with(name.substr(0, name.size() - 1));
  return path == name || path.starts_with(name + ".");
}

}  // namespace tecs::environment

#include "ir/program.h"

#include <algorithm>

#include "support/error.h"

namespace tecs::ir {

ExprId Program::add(const Expr& expr) {
  exprs.push_back(expr);
  return static_cast<ExprId>(exprs.size() - 1);
}

VariableId Program::add(Variable variable) {
  const size_t end = initialMemory.size() + types[variable.type].cells;
  if (end > Pointer::kMaxAddress) {
    throw InputError("with '" + variable.name + "' the program holds more than " +
                     std::to_string(Pointer::kMaxAddress) + " scalars; choose a smaller operator with --root");
  }
  variable.address = static_cast<Address>(initialMemory.size());
  initialMemory.resize(end);
  variables.push_back(std::move(variable));
  return static_cast<VariableId>(variables.size() - 1);
}

const Variable& Program::variableAt(Address address) const {
  return *std::prev(std::upper_bound(variables.begin(), variables.end(), address,
                                     [](Address at, const Variable& v) { return at < v.address; }));
}

std::vector<TypeId> Program::cellTypes() const {
  std::vector<TypeId> result(initialMemory.size());
  for (const Variable& variable : variables) {
    forEachScalar(types, variable.type,
                  [&](uint32_t offset, TypeId type) { result[variable.address + offset] = type; });
  }
  return result;
}

}  // namespace tecs::ir

#include "prove/names.h"

#include <algorithm>

namespace tecs::prove {
namespace {

/// The operator whose context has this type, if any.
const ir::Function* ownerOf(const ir::Program& program, const ir::Type& type) {
  if (!program.naming.contextType.isIn(type.name)) return nullptr;
  const std::string name = program.naming.contextType.replacedIn(type.name, "");
  const auto found = std::ranges::find(program.functions, name, &ir::Function::name);
  return found != program.functions.end() && !found->modelName.empty() ? &*found : nullptr;
}

uint64_t instancesOf(const ir::Types& types, ir::TypeId context, ir::TypeId within) {
  const ir::Type& type = types[within];
  if (within == context) return 1;
  if (type.cells < types[context].cells || type.isScalar()) return 0;
  uint64_t count = type.kind == ir::TypeKind::Array ? type.count * instancesOf(types, context, type.element) : 0;
  for (const ir::Field& field : type.fields) count += instancesOf(types, context, field.type);
  return count;
}

}  // namespace

std::string modelNameOf(const ir::Program& program, ir::Address cell) {
  const ir::Variable& whole = program.variableAt(cell);
  const ir::ScalarPath full = ir::scalarAt(program.types, whole.type, cell - whole.address);
  const bool isContext = whole.madeUp || ownerOf(program, program.types[whole.type]) != nullptr;
  std::string name = isContext && full.inModel.starts_with('.') ? full.inModel.substr(1) : whole.name + full.inModel;
  uint32_t offset = cell - whole.address;
  for (ir::TypeId id = whole.type; !program.types[id].isScalar();) {
    const ir::Type& type = program.types[id];
    if (const ir::Function* owner = id != whole.type ? ownerOf(program, type) : nullptr) {
      const ir::ScalarPath inside = ir::scalarAt(program.types, id, offset);
      const std::string instance =
          program.naming.instanceField.replacedIn(full.inC.substr(1, full.inC.size() - inside.inC.size() - 1), "#");
      name = owner->modelName + (instancesOf(program.types, id, whole.type) > 1 ? " (" + instance + ")" : "") + "/" +
             inside.inModel.substr(1);
    }
    if (type.kind == ir::TypeKind::Array) {
      id = type.element;
      offset %= program.types[id].cells;
    } else {
      const ir::Field& field = *std::prev(std::ranges::upper_bound(type.fields, offset, {}, &ir::Field::offset));
      id = field.type;
      offset -= field.offset;
    }
  }
  // The state in which a machine starts its next cycle goes by the machine's name.
  const ir::Naming::Dataflow& machines = program.naming.dataflow;
  if (!machines.stateType.isIn(program.types[full.type].name)) return name;
  return name.substr(0, name.rfind(machines.nextState.text));
}

}  // namespace tecs::prove

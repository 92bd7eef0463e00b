#include "project/input_fields.h"

#include <fmt/format.h>

#include "environment/leaves.h"
#include "environment/usage.h"
#include "harness/parts.h"
#include "support/error.h"

namespace tecs::project {

namespace {

using harness::kArgumentPrefix;

// In a longer array, the fields that are only read stay as they start, and proofs let them hold anything.
constexpr uint32_t kMostElementsSplit = 32;

bool holdsPointers(const ir::Types& types, ir::TypeId type) {
  bool found = false;
  ir::forEachScalar(types, type,
                    [&](uint32_t, ir::TypeId scalar) { found |= types[scalar].kind == ir::TypeKind::Pointer; });
  return found;
}

/// `cell` is where the value lies, but in the first element of each array around it.
void addParts(const ir::Program& program, const frontend::Effects& effects, const std::string& lvalue, ir::TypeId id,
              ir::Address cell, std::vector<std::string>& lvalues) {
  const ir::Type& type = program.types[id];
  if (type.kind == ir::TypeKind::Array && effects.isWritten({cell, type.cells}) && type.count <= kMostElementsSplit) {
    for (uint32_t i = 0; i < type.count; ++i)
      addParts(program, effects, fmt::format("{}[{}]", lvalue, i), type.element, cell, lvalues);
  }
  for (const ir::Field& field : type.fields) {
    const frontend::Cells cells{cell + field.offset, program.types[field.type].cells};
    const std::string part = field.name.empty() ? lvalue : lvalue + "." + field.name;
    if (effects.isWritten(cells) || field.name.empty() || holdsPointers(program.types, field.type)) {
      addParts(program, effects, part, field.type, cells.first, lvalues);
    } else if (effects.isRead(cells) &&
               (program.types[field.type].bitField == 0 || lvalue.find_first_of(".[") == std::string::npos)) {
      lvalues.push_back(part);
    }
  }
}

}  // namespace

std::vector<std::string> inputFieldsOf(sources::Sources& sources, const generators::Generator& generator,
                                       const std::string& root, const ir::Program& program) {
  frontend::Effects effects(program);
  const ir::FunctionId start = environment::startOf(program);
  const std::vector<environment::Use> inCycle = environment::usesOf(program, effects, program.cycle, start);
  const std::vector<environment::Use> atStart = environment::usesOf(program, effects, start, ir::kNone);
  std::vector<std::string> lvalues;
  for (const ir::Variable& variable : program.variables) {
    const ir::Type& type = program.types[variable.type];
    const bool isArgument = variable.name.starts_with(kArgumentPrefix);
    if (isArgument && type.isScalar() && effects.isIndexed(variable.address)) {
      const frontend::FunctionInfo& function = *sources.code().function(root);
      throw InputError(function.file.string(), function.line,
                       fmt::format("'{0}' is used as an array of unknown length; declare it as {0}[length]",
                                   variable.name.substr(kArgumentPrefix.size())));
    }
    if (variable.storage != ir::Storage::Persistent || variable.function != ir::kNone ||
        !sources.options.inputs.empty())
      continue;
    const frontend::GlobalInfo* global = sources.code().global(variable.name);
    if (!isArgument && (global == nullptr || global->isStatic || global->hasInitializer)) continue;
    addParts(program, effects, variable.name, variable.type, variable.address, lvalues);
    for (const environment::Leaf& leaf : environment::leavesOf(program, variable)) {
      const ir::Address cell = leaf.cells[0];
      const bool hasOneName = leaf.cells.size() == 1 ? !leaf.fields.empty() : leaf.fields.size() == 1;
      const bool isOnlyStarted = inCycle[cell].isRead && !inCycle[cell].isWritten && atStart[cell].isWritten;
      const bool isPointer =
          program.types[ir::scalarAt(program.types, variable.type, cell - variable.address).type].kind ==
          ir::TypeKind::Pointer;
      if (hasOneName && isOnlyStarted && !isPointer && generator.isInputDespiteStart(leaf.fields, !atStart[cell].isSet))
        lvalues.push_back(environment::pathOf(variable.name, leaf.fields, leaf.fields.size()));
    }
  }
  return lvalues;
}

}  // namespace tecs::project

#include "project/input_fields.h"

#include <fmt/format.h>

#include "frontend/effects.h"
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

std::vector<std::string> inputFieldsOf(sources::Sources& sources, const std::string& root, const ir::Program& program) {
  const frontend::Effects effects(program);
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
  }
  return lvalues;
}

}  // namespace tecs::project

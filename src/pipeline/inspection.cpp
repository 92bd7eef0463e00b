#include "pipeline/inspection.h"

#include <fmt/format.h>

#include "coverage/objective.h"
#include "project/project.h"
#include "scenario/calibrations.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs {
namespace {

std::string numberText(ir::Scalar scalar) {
  const std::string bits = std::to_string(ir::bitsOf(scalar));
  if (ir::isReal(scalar)) return "float" + bits;
  return (ir::isSigned(scalar) ? "int" : "uint") + bits;
}

std::string typeText(const ir::Types& types, ir::TypeId id) {
  const ir::Type& type = types[id];
  switch (type.kind) {
    case ir::TypeKind::Bool: return "bool";
    case ir::TypeKind::Char: return "char";
    case ir::TypeKind::Array: return fmt::format("{}^{}", typeText(types, type.element), type.count);
    case ir::TypeKind::Struct:
      return fmt::format("{} ({})", type.name.empty() ? "struct" : type.name, counted(type.cells, "scalar"));
    case ir::TypeKind::Enum: {
      std::vector<std::string> names;
      for (const ir::Enumerator& value : type.enumerators) names.push_back(value.modelName);
      return fmt::format("{} {{{}}}", type.name.empty() ? "enum" : type.name, fmt::join(names, ", "));
    }
    default: return numberText(type.scalar);
  }
}

std::vector<Inspection::Port> described(const ir::Types& types, const std::vector<ir::Port>& ports) {
  std::vector<Inspection::Port> list;
  for (const ir::Port& port : ports) {
    const ir::TypeId type = port.calibration ? scenario::valuePartOf(types, port).type : port.type;
    const ir::TypeKind kind = types[type].kind;
    list.push_back({.name = port.name,
                    .modelName = port.modelName,
                    .type = typeText(types, type),
                    .isNumber = kind == ir::TypeKind::Integer || kind == ir::TypeKind::Real,
                    .stubbed = port.stubbed,
                    .calibration = port.calibration});
  }
  return list;
}

Inspection::StateMachine described(const ir::Program& program, const automata::StateMachine& machine) {
  Inspection::StateMachine made{program.functions[machine.function].modelName + "/" + machine.name};
  for (const automata::State& state : machine.states) made.states.push_back({state.name, state.initial});
  for (const automata::Transition& transition : machine.transitions)
    made.transitions.push_back({machine.describe(transition), !transition.sites.empty()});
  return made;
}

Inspection::Operator described(const project::Operator& op) {
  const ir::Program& program = op.program;
  Inspection::Operator made{.name = op.name,
                            .modelName = op.modelName,
                            .inputs = described(program.types, program.inputs),
                            .outputs = described(program.types, program.outputs),
                            .environment = op.environment,
                            .target = op.target,
                            .notes = op.notes};
  for (const environment::Memory* memory : op.environment.guesses())
    made.guesses.push_back({memory->guess, memory->flag});
  for (const project::OtherTarget& other : op.otherTargets)
    made.guesses.push_back({"the target is not one on which " + other.text, other.flag});
  for (const ir::Function& function : program.functions) {
    if (function.measured && function.original == ir::kNone && function.name != op.name)
      made.calls.push_back(function.modelName);
  }
  for (const automata::StateMachine& machine : op.machines) made.machines.push_back(described(program, machine));
  return made;
}

void addObjectives(Inspection& inspection, const coverage::Instrumented& instrumented) {
  for (const coverage::Objective& objective : instrumented.objectives) {
    const ir::Location& at = objective.location;
    Place place{.line = at.line, .column = at.column};
    if (at.file != ir::kNone) place.file = instrumented.program.files[at.file].name;
    inspection.objectives.push_back({objective.id, objective.kind, objective.text, place, objective.label});
  }
  inspection.assumptions = instrumented.program.assumptions;
  for (const coverage::Property& property : instrumented.properties) inspection.properties.push_back(property.text);
}

}  // namespace

Inspection inspect(const Settings& settings) {
  validate(settings);
  project::Project project(settings.code);
  Inspection inspection{.generator = project.generator()};
  try {
    const project::Operator op = project.load(settings.root);
    inspection.root = described(op);
    addObjectives(inspection, coverage::instrument(op, {settings.criteria, settings.assumptions, settings.properties,
                                                        settings.requirements, settings.goals}));
  } catch (const InputError& error) {
    inspection.error = error.what();
  }
  try {
    inspection.operators = project.operators();
  } catch (const InputError&) {
    // A root that has loaded does not need the rest of the folder, and one that has not has its own error.
    inspection.operators.clear();
  }
  return inspection;
}

}  // namespace tecs

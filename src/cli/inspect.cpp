#include <fmt/format.h>

#include <algorithm>

#include "cli/commands.h"
#include "support/text.h"

namespace tecs::cli {
namespace {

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
    default:
      return fmt::format("{}{}",
                         ir::isReal(type.scalar)     ? "float"
                         : ir::isSigned(type.scalar) ? "int"
                                                     : "uint",
                         ir::bitsOf(type.scalar));
  }
}

void printPorts(const char* title, const ir::Program& program, const std::vector<ir::Port>& ports) {
  fmt::print("\n{}:{}\n", title, ports.empty() ? " none" : "");
  for (const ir::Port& port : ports)
    fmt::print("  {}: {}{}\n", port.modelName, typeText(program.types, port.type), port.stubbed ? " (stub)" : "");
}

void printMachine(const ir::Program& program, const automata::StateMachine& machine) {
  std::vector<std::string> states;
  for (const automata::State& state : machine.states)
    states.push_back(state.name + (state.initial ? " (initial)" : ""));
  fmt::print("\nState machine {}/{}:\n  states: {}\n", program.functions[machine.function].modelName, machine.name,
             fmt::join(states, ", "));
  for (const automata::Transition& transition : machine.transitions)
    fmt::print("  {}{}\n", machine.describe(transition),
               transition.sites.empty() ? ", cannot be told in this code" : "");
}

void printObjectives(const coverage::Instrumented& instrumented) {
  fmt::print("\nObjectives: {}\n", instrumented.objectives.size());
  for (const coverage::Objective& objective : instrumented.objectives) {
    fmt::print("  {} {}:{}: {}\n", nameOf(objective.kind), instrumented.program.files[objective.location.file].name,
               objective.location.line, objective.text);
  }
  for (const std::string& assumption : instrumented.program.assumptions) fmt::print("Assumption: {}\n", assumption);
  for (const coverage::Property& property : instrumented.properties) fmt::print("Property: {}\n", property.text);
}

}  // namespace

ExitStatus inspect(const Options& options) {
  project::Project project(options.project);
  fmt::print("Generator: {}\n", project.generator());
  // Before loading, since the list is what the user needs if that fails for want of a root.
  if (options.root.empty()) fmt::print("Operators: {}\n", fmt::join(project.operators(), ", "));
  static_cast<void>(std::fflush(stdout));
  const project::Operator op = project.load(options.root);
  std::vector<std::string> called;
  for (const ir::Function& function : op.program.functions) {
    if (function.measured && function.name != op.name) called.push_back(function.modelName);
  }
  fmt::print("Root: {} (C function {})\n", op.modelName, op.name);
  if (!called.empty()) fmt::print("It calls: {}\n", fmt::join(called, ", "));
  printPorts("Inputs", op.program, op.program.inputs);
  printPorts("Outputs", op.program, op.program.outputs);
  for (const automata::StateMachine& machine : op.machines) printMachine(op.program, machine);
  printObjectives(coverage::instrument(op, options.request()));
  for (const std::string& note : op.notes) fmt::print("Note: {}\n", note);
  return kDone;
}

}  // namespace tecs::cli

#include "cli/inspect.h"

#include <fmt/format.h>

#include <cstdio>

#include "results/memory_groups.h"

namespace tecs::cli {
namespace {

void printPorts(const char* title, const std::vector<Inspection::Port>& ports) {
  fmt::print("\n{}:{}\n", title, ports.empty() ? " none" : "");
  for (const Inspection::Port& port : ports) {
    fmt::print("  {}: {}{}{}\n", port.modelName, port.type, port.stubbed ? " (stub)" : "",
               port.calibration ? " (calibration, fixed for a test)" : "");
  }
}

void printMachine(const Inspection::StateMachine& machine) {
  std::vector<std::string> states;
  for (const Inspection::StateMachine::State& state : machine.states)
    states.push_back(state.name + (state.initial ? " (initial)" : ""));
  fmt::print("\nState machine {}:\n  states: {}\n", machine.name, fmt::join(states, ", "));
  for (const Inspection::StateMachine::Transition& transition : machine.transitions)
    fmt::print("  {}{}\n", transition.text, transition.traced ? "" : ", cannot be told in this code");
}

void printEnvironment(const Inspection::Operator& op) {
  const bool isEmpty = op.target.empty() && op.environment.unreadFiles.empty() && op.environment.memories.empty();
  if (!isEmpty) fmt::print("\nEnvironment:\n");
  if (!op.target.empty()) fmt::print("  target: {}\n", op.target);
  for (const std::string& file : op.environment.unreadFiles) fmt::print("  not read: {}\n", file);
  for (const results::MemoryGroup& group : results::memoryGroupsOf(op.environment)) {
    std::vector<std::string> names;
    for (const environment::Memory* memory : group) names.push_back(memory->name);
    const environment::Memory& first = *group.front();
    fmt::print("  {}: {}\n    evidence: {}\n", nameOf(first.role), fmt::join(names, ", "), first.evidence);
    if (first.isGuessed()) fmt::print("    in proofs: {}\n", nameOf(first.freedom));
  }
  if (!op.guesses.empty()) fmt::print("\nGuesses, which tests take for granted and proofs do not:\n");
  for (const ir::Guess& guess : op.guesses) fmt::print("  {}  if {}\n", guess.flag, guess.guess);
}

void printOperator(const Inspection::Operator& op) {
  fmt::print("Root: {} (C function {})\n", op.modelName, op.name);
  if (!op.calls.empty()) fmt::print("It calls: {}\n", fmt::join(op.calls, ", "));
  printPorts("Inputs", op.inputs);
  printPorts("Outputs", op.outputs);
  printEnvironment(op);
  for (const Inspection::StateMachine& machine : op.machines) printMachine(machine);
}

void printObjectives(const Inspection& inspection) {
  fmt::print("\nObjectives: {}\n", inspection.objectives.size());
  for (const Inspection::Objective& objective : inspection.objectives)
    fmt::print("  {} {}: {}\n", nameOf(objective.criterion), objective.place.text(), objective.label);
  for (const std::string& assumption : inspection.assumptions) fmt::print("Assumption: {}\n", assumption);
  for (const std::string& property : inspection.properties) fmt::print("Property: {}\n", property);
}

}  // namespace

void printInspection(const Inspection& inspection, bool withOperators) {
  fmt::print("Generator: {}\n", inspection.generator);
  if (withOperators) fmt::print("Operators: {}\n", fmt::join(inspection.operators, ", "));
  if (inspection.root) printOperator(*inspection.root);
  if (inspection.error.empty()) {
    printObjectives(inspection);
    for (const std::string& note : inspection.root->notes) fmt::print("Note: {}\n", note);
  }
  // An error may follow on the other stream.
  static_cast<void>(std::fflush(stdout));
}

}  // namespace tecs::cli

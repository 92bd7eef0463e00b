#pragma once

#include <algorithm>
#include <stdexcept>

#include "concrete/runner.h"
#include "coverage/objective.h"
#include "logic/solver.h"
#include "symbolic/circuit.h"
#include "testing/load.h"

namespace tecs::symbolic {

/// A function `step` with a probe on each branch.
struct Subject {
  explicit Subject(const std::string& code)
      : instrumented(coverage::instrument(testing::load(code), {{coverage::Criterion::Branch}})) {}

  ir::Program& program() { return instrumented.program; }

  void share(const std::string& name) {
    const ir::Variable& variable = *std::ranges::find(program().variables, name, &ir::Variable::name);
    for (uint32_t i = 0; i < program().types[variable.type].cells; ++i)
      program().sharedCells.push_back(variable.address + i);
  }

  const Circuit& build(const CircuitOptions& options = {}) {
    circuit = buildCircuit(program(), concrete::Runner(concrete::compile(program())).memory(), {}, options).value();
    return circuit;
  }

  logic::Term goal(const std::string& text) const {
    const auto found = std::ranges::find(instrumented.objectives, text, &coverage::Objective::text);
    if (found == instrumented.objectives.end()) throw std::invalid_argument("no objective: " + text);
    return circuit.probes[found->probe];
  }

  /// In one cycle from any state.
  bool isPossible(logic::Term t) const { return logic::Solver(circuit.terms).check(t) == logic::Answer::Satisfiable; }
  bool isPossible(const std::string& text) const { return isPossible(goal(text)); }

  std::vector<std::string> namesOf(Role role) const {
    std::vector<std::string> names;
    for (const Symbol& symbol : circuit.symbols) {
      if (symbol.role == role) names.push_back(instrumented.program.variableAt(symbol.cell).name);
    }
    return names;
  }

  coverage::Instrumented instrumented;
  Circuit circuit;
};

}  // namespace tecs::symbolic

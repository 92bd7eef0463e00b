#pragma once

#include "engine/decided.h"
#include "prove/system.h"
#include "testing/no_evidence.h"

namespace tecs::engine {

/// A program's circuit, for a method to be tried on alone, with no evidence but the initial state.
struct FirstState {
  explicit FirstState(const std::string& code) : decided(code, {}, {.findFaults = false, .mostTicks = 0}) {}

  logic::Term goal(const std::string& text) const { return circuit.probes[decided.probeOf(text)]; }
  const std::vector<logic::Term>& instancesOf(const std::string& text) const {
    return circuit.instances[decided.probeOf(text)];
  }
  prove::Target target(const std::string& text) const { return {goal(text), system.premises()}; }

  const Decided decided;
  const ir::Program& program = decided.instrumented.program;
  concrete::Runner runner{concrete::compile(program)};
  symbolic::Circuit circuit = *symbolic::buildCircuit(program, runner.memory(), {});
  prove::System system{circuit};
  testing::NoEvidence evidence{runner.memory()};
};

}  // namespace tecs::engine

#pragma once

#include "engine/decided.h"
#include "prove/system.h"

namespace tecs::engine {

/// A program's circuit, for a rung to be tried on alone, with no evidence but the initial state.
struct FirstState : prove::Evidence {
  explicit FirstState(const std::string& code) : decided(code) {}

  size_t size() override { return 1; }
  ir::Word valueAt(size_t /*state*/, ir::Address cell) override { return runner.memory()[cell]; }
  std::optional<size_t> advance(size_t /*state*/, logic::Term /*condition*/, const Budget& /*budget*/) override {
    return {};
  }

  logic::Term goal(const std::string& text) const { return circuit.probes[decided.probeOf(text)]; }

  const Decided decided;
  const ir::Program& program = decided.instrumented.program;
  concrete::Runner runner{concrete::compile(program)};
  symbolic::Circuit circuit = *symbolic::buildCircuit(program, runner.memory(), {});
  prove::System system{circuit};
};

}  // namespace tecs::engine

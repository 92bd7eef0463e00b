#pragma once

#include <map>

#include "prove/system.h"
#include "support/random.h"

namespace tecs::prove {

/// The states that a circuit reaches when its havoc is chosen freely. It is evidence for an abstraction, which
/// no program runs.
class Simulation : public Evidence {
 public:
  /// Starts from some of the states that the `real` program has reached.
  Simulation(const symbolic::Circuit& circuit, Evidence& real, uint64_t seed);

  /// Runs some cycles on random values. `system` is that of the circuit.
  void runRandomly(const System& system);
  /// Whether a cycle has met `condition`, which is a probe or has been asked for.
  bool hasMet(logic::Term condition) const { return met_.contains(condition); }

  /// The states that have led to a condition that it has met, from a real one on. The last is that before the cycle.
  struct Way {
    size_t realStart = 0;
    std::vector<size_t> states;
  };
  Way wayTo(logic::Term condition) const;
  uint64_t bitsAt(size_t state, logic::Term variable) {
    return circuit_.bitsFor(variable, valueAt(state, circuit_.symbolOf(variable).cell));
  }

  size_t size() override { return states_.size(); }
  ir::Word valueAt(size_t state, ir::Address cell) override { return (*states_[state])[slots_.at(cell)]; }
  std::optional<size_t> advance(size_t state, logic::Term condition, const Budget& budget) override;

 private:
  using State = std::vector<uint64_t>;

  /// The state that one was first reached from.
  struct Origin {
    size_t state;
    bool isReal;
  };

  /// `valueOf` gives what the cell of a memory holds.
  size_t add(Origin origin, const std::function<ir::Word(const symbolic::Symbol&)>& valueOf);
  uint64_t randomValue(const System& system, logic::Term variable);

  const symbolic::Circuit& circuit_;
  Random random_;
  /// By cell: its place in a State.
  std::unordered_map<ir::Address, size_t> slots_;
  std::map<State, size_t> numbers_;
  std::vector<const State*> states_;
  std::vector<Origin> origins_;
  /// By condition: a state from which a cycle meets it.
  logic::TermMap<size_t> met_;
};

}  // namespace tecs::prove

#pragma once

#include <deque>

#include "logic/substitution.h"
#include "symbolic/circuit.h"

namespace tecs::symbolic {

/// The terms in which cycles are unrolled. Unrollings that share one have the same input variables,
/// so the same question from two states is the same term.
class Workspace {
 public:
  struct Origin {
    uint32_t cycle;
    uint32_t symbol;
  };

  /// A search cannot choose havoc, and takes it to be zero. A proof must allow for any, and what follows a fault
  /// for any result of that.
  enum class Havoc : uint8_t { Zero, AnyOfFaults, Any };

  Workspace(const Circuit& circuit, Havoc havoc) : circuit_(circuit), havoc_(havoc) {}

  const Circuit& circuit() const { return circuit_; }
  /// The variable for a symbol in a cycle, counted from zero.
  logic::Term variable(Origin origin);
  Origin originOf(logic::Term variable) const { return origins_[terms.tagOf(variable)]; }

  logic::Terms terms;

 private:
  const Circuit& circuit_;
  Havoc havoc_;
  std::vector<Origin> origins_;
  std::unordered_map<uint64_t, logic::Term> variables_;
};

/// Consecutive cycles of a circuit, each built only as far as it is asked about.
class Unrolling {
 public:
  /// The value to which an input is held in a cycle, if it is.
  using Held = std::function<std::optional<uint64_t>(uint32_t cycle, const Symbol&)>;

  /// `start` gives a state symbol's term, in the workspace, before the first cycle.
  Unrolling(Workspace& workspace, std::function<logic::Term(const Symbol&)> start, Held held = {})
      : workspace_(workspace), start_(std::move(start)), held_(std::move(held)) {}
  Unrolling(const Unrolling&) = delete;
  Unrolling& operator=(const Unrolling&) = delete;

  /// A term of the circuit, in the given cycle.
  logic::Term at(uint32_t cycle, logic::Term t);

 private:
  Workspace& workspace_;
  std::function<logic::Term(const Symbol&)> start_;
  Held held_;
  std::deque<logic::Substitution> cycles_;
};

}  // namespace tecs::symbolic

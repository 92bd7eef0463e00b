#pragma once

#include <map>

#include "logic/term_map.h"
#include "symbolic/circuit.h"

namespace tecs::symbolic {

/// A fault that makes a result havoc if `condition` holds.
struct Damage {
  logic::Term condition = logic::kFalse;
  /// Into Circuit::havocFaults.
  uint32_t fault = ir::kNone;

  bool isPossible() const { return condition != logic::kFalse; }
};

/// The condition under which execution is where it is, and what has been met under such conditions.
class Path {
 public:
  Path(Circuit& circuit, const CircuitOptions& options);

  /// Opens a scope that is entered if `condition` holds.
  void push(logic::Term condition);
  /// Closes it, and gives the condition under which execution, once inside, came to its end.
  logic::Term pop();
  size_t depth() const { return scopes_.size(); }
  /// Execution goes on in this scope only if `condition` holds.
  void narrow(logic::Term condition);

  logic::Term guard() const { return scopes_.back().guard; }
  bool isDead() const { return guard() == logic::kFalse; }
  /// The guard, taking for granted the scopes below `depth`.
  logic::Term guardFrom(size_t depth);

  /// Notes, until the scope closes, a fact that its guard implies.
  void learn(logic::Term fact, bool truth);
  /// A term that equals `t` on this path. It drops the stale value of a temporary that was
  /// assigned under the same condition as it is read.
  logic::Term simplified(logic::Term t) const;

  void probe(ir::ProbeId id, logic::Term condition);
  /// Notes that the fault occurs here if `condition` holds. The damage is possible only if the fault yields havoc.
  Damage fault(ir::FaultKind kind, const ir::Location& location, logic::Term condition);
  /// `result`, or havoc where the damage is done.
  logic::Term damaged(logic::Term result, const Damage& damage);
  void assume(uint32_t assumption, logic::Term condition);
  void giveUp(GiveUp::Kind kind, logic::Term condition);
  /// Where execution is, for what has no location of its own.
  void setStatement(const ir::Location& location) { statement_ = location; }
  const ir::Location& statement() const { return statement_; }
  /// Writes the probes and faults into the circuit.
  void finish();

 private:
  struct Scope {
    logic::Term condition;
    logic::Term alive;
    logic::Term guard;
    size_t factsBefore;
  };

  /// kTrue, kFalse, or kNoTerm if the facts do not tell.
  logic::Term truthOf(logic::Term t, unsigned depth) const;
  logic::Term whileModelled(logic::Term condition);

  Circuit& circuit_;
  const CircuitOptions& options_;
  logic::Terms& terms_;
  std::vector<Scope> scopes_;
  logic::TermMap<logic::Term> facts_;
  std::vector<logic::Term> learnt_;
  std::map<ir::Fault, FaultSite> faults_;
  Moment now_ = 0;
  ir::Location statement_;
  std::map<ir::Fault, uint32_t> havocIndexes_;
};

}  // namespace tecs::symbolic

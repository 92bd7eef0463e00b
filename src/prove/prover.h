#pragma once

#include "prove/miner.h"
#include "prove/neighbourhood.h"

namespace tecs::prove {

/// One thread's ladder of proofs. Invariants proved for one goal serve all later ones.
class Prover {
 public:
  /// It adds terms to `circuit`.
  Prover(const ir::Program& program, symbolic::Circuit& circuit, Evidence& evidence, uint64_t seed);

  /// Whether the circuit itself says that no run hits `probe`, which a default Proof states.
  bool foldsAway(ir::ProbeId probe) const;
  /// Tries to show that no run hits `probe`, and may reach it instead. Each later `round` for a goal
  /// climbs further, and should come with a larger budget.
  std::optional<Proof> attempt(ir::ProbeId probe, unsigned round, const Budget& budget);
  /// Whether no run commits the fault that `occurs` stands for. It may reach it instead.
  bool rulesOutFault(logic::Term occurs, const Budget& budget);

  const System& system() const { return system_; }
  const Cube& obstacle() const { return miner_.obstacle(); }

 private:
  std::optional<Proof> climb(logic::Term bad, unsigned round, const Budget& budget);
  std::optional<Proof> certified(logic::Term bad, Support support, Proof::Method method, const Budget& budget);

  System system_;
  Evidence& evidence_;
  Samples samples_;
  Lemmas lemmas_;
  Inquiry inquiry_;
  Miner miner_;
  Neighbourhoods neighbourhoods_{system_};
};

}  // namespace tecs::prove

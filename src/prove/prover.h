#pragma once

#include "prove/callees.h"
#include "prove/neighbourhood.h"

namespace tecs::prove {

/// One thread's proofs: first on small parts of the circuit, then on the whole.
class Prover {
 public:
  /// It adds terms to `circuit`.
  Prover(const ir::Program& program, symbolic::Circuit& circuit, Evidence& evidence, uint64_t seed);

  /// Whether the circuit itself says that no run hits `probe`, which a default Proof states.
  bool foldsAway(ir::ProbeId probe) const;
  /// Tries to show that no run hits `probe`, and may reach it instead. Each later `round` for a goal
  /// climbs further, and should come with a larger budget.
  std::optional<Proof> attempt(ir::ProbeId probe, unsigned round, const Budget& budget);
  bool rulesOutFault(logic::Term occurs, const Budget& budget) { return ladder_.rulesOutFault(occurs, budget); }

  const System& system() const { return ladder_.system(); }
  const Cube& obstacle() const { return ladder_.obstacle(); }

 private:
  std::optional<Proof> byRanges(logic::Term probe, Ticks allowance, const Deadline& deadline);
  /// Removes those of a probe's `instances` that it rules out, and adds to `proof` what that has needed.
  void byParts(logic::Term probe, std::vector<logic::Term>& instances, Ticks allowance, const Deadline& deadline,
               Proof& proof);
  std::optional<Proof> climb(logic::Term bad, unsigned round, const Budget& budget);

  const ir::Program& program_;
  Evidence& evidence_;
  uint64_t seed_;
  InductionProver ladder_;
  Neighbourhoods neighbourhoods_{ladder_.system()};
  Callees callees_{program_, ladder_.system(), evidence_, seed_};
  /// The probes that the memories' ranges rule out, once that has been looked into.
  std::vector<logic::Term> outOfRange_;
  std::optional<AbstractionProver> ranges_;
};

}  // namespace tecs::prove

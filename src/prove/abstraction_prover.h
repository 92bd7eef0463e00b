#pragma once

#include "prove/induction_prover.h"
#include "prove/simulation.h"
#include "symbolic/abstraction.h"

namespace tecs::prove {

/// Proves on an excerpt, at a cost that does not grow with the system around it. All terms that it takes and
/// gives are those of the whole.
class AbstractionProver {
 public:
  AbstractionProver(const ir::Program& program, System& whole, const symbolic::Selection& selection, Evidence& real,
                    uint64_t seed);

  /// A guess, which is ignored unless the excerpt has all the memories that it speaks of.
  void suggest(const Cube& cube);
  /// Finds out cheaply that most roots are possible.
  void wander() { simulation_.wander(ladder_.system()); }
  /// Whether the excerpt is known to meet a root, so that it cannot rule it out.
  bool meets(logic::Term root) const { return simulation_.hasMet(images_.at(root)); }
  std::optional<Proof> ruleOut(logic::Term root, const Budget& budget);

 private:
  Proof inWhole(Proof proof);

  System& whole_;
  symbolic::Abstraction excerpt_;
  Simulation simulation_;
  InductionProver ladder_;
  /// Of the roots and the memories.
  std::unordered_map<logic::Term, logic::Term> images_;
  /// By premise of the excerpt: the one of the whole that implies it.
  std::unordered_map<logic::Term, logic::Term> premises_;
};

}  // namespace tecs::prove

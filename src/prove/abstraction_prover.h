#pragma once

#include "prove/induction_prover.h"
#include "prove/simulation.h"
#include "symbolic/abstraction.h"

namespace tecs::prove {

/// Proves by mining and IC3 on a symbolic::Abstraction, at a cost that does not grow with the system around it. Every
/// run of the whole is a run of the abstraction, so its invariants hold of the whole. There is no refinement: a goal
/// that the abstraction meets is left to a larger one. All terms that it takes and gives are those of the whole.
class AbstractionProver {
 public:
  AbstractionProver(const ir::Program& program, System& whole, const symbolic::Selection& selection, Evidence& real,
                    uint64_t seed);

  /// A guess, which is ignored unless the abstraction has all the memories that it speaks of.
  void suggest(const Cube& cube);
  /// Finds out cheaply that most roots are possible.
  void runRandomly() { simulation_.runRandomly(induction_.system()); }
  /// Whether the abstraction is known to meet a root, so that it cannot rule it out.
  bool meets(logic::Term root) const { return simulation_.hasMet(images_.at(root)); }
  std::optional<Proof> ruleOut(logic::Term root, const Budget& budget);
  /// Takes the abstraction's way to a root that it meets for a list of targets, and asks the real program to go through
  /// them, one cycle for each. Whether that has met the root.
  bool lead(Evidence& real, logic::Term root, const Budget& budget);

 private:
  /// That a cycle of the whole makes the changes that lie between two states of the abstraction.
  logic::Term changesBetween(size_t from, size_t to, bool ofFlagsOnly);
  Proof inWhole(Proof proof);

  System& whole_;
  symbolic::Abstraction abstraction_;
  Simulation simulation_;
  InductionProver induction_;
  /// Of the roots and the memories.
  std::unordered_map<logic::Term, logic::Term> images_;
  /// By premise of the abstraction: the one of the whole that implies it.
  std::unordered_map<logic::Term, logic::Term> premises_;
};

}  // namespace tecs::prove

#pragma once

#include <list>
#include <set>

#include "prove/abstraction_prover.h"

namespace tecs::prove {

/// Compositional proofs: it proves an instance of a goal on an abstraction that keeps only the call around it, with
/// that operator's own memories, and lets its callers give it anything. The invariants of an operator serve all goals
/// in it. Which terms are kept is only a heuristic, since every abstraction is sound.
class Callees {
 public:
  /// Unless it `usesPremises`, it takes no fault to be absent.
  Callees(const ir::Program& program, System& system, Evidence& evidence, uint64_t seed, bool usesPremises);

  /// A goal that is passed more often than this, as in a loop, is not tried, since each instance needs its own proof.
  static constexpr size_t kMostInstances = 8;
  /// Goes from the innermost operator outward, as long as each can meet `instance`.
  std::optional<Proof> ruleOut(logic::Term instance, Ticks allowance, const Deadline& deadline);
  /// Where an operator alone meets `instance`, takes that test as a target for the whole program. Each instance is
  /// tried once. Whether a run has met it.
  bool followOwnTest(logic::Term instance, const Budget& budget);

 private:
  /// Indexes into Circuit::calls.
  std::vector<size_t> callsAround(logic::Term instance) const;
  /// Null if the call has no memory.
  AbstractionProver* proverFor(size_t call);

  const ir::Program& program_;
  System& system_;
  Evidence& evidence_;
  uint64_t seed_;
  bool usesPremises_;
  /// Sorted.
  std::vector<logic::Term> instances_;
  /// By call, the last used first.
  std::list<std::pair<size_t, AbstractionProver>> provers_;
  /// The instances that each call cannot rule out alone.
  std::set<std::pair<size_t, logic::Term>> possible_;
  std::map<logic::Term, Proof> proofs_;
  logic::TermSet followed_;
};

}  // namespace tecs::prove

#pragma once

#include "prove/linear_prover.h"
#include "prove/miner.h"

namespace tecs::prove {

/// The methods that prove by induction on one circuit: mining, linear invariants, k-induction and IC3. They share one
/// set of lemmas, so invariants proved for one goal serve all later ones. A fresh solver checks each result.
class InductionProver {
 public:
  /// It adds terms to `circuit`.
  InductionProver(const ir::Program& program, symbolic::Circuit& circuit, Evidence& evidence, uint64_t seed);

  /// Each tries to show that no cycle of any run meets the target, and may reach it instead.
  std::optional<Proof> mine(const Target& target, bool careful, const Budget& budget);
  /// `cone` is LinearProver::suitableCone() of the target.
  std::optional<Proof> linear(const Target& target, symbolic::Cone cone, const Budget& budget);
  std::optional<Proof> kInduction(const Target& target, unsigned depth, const Budget& budget);
  std::optional<Proof> ic3(const Target& target, const Budget& budget);
  /// Likewise for a fault. It takes no other fault of the same cycle to be absent.
  std::optional<Proof> ruleOutFault(logic::Term occurs, bool thorough, const Budget& budget);
  /// Gives the miner a guess: that no reached state satisfies `cube`.
  void suggest(const Cube& cube) { lemmas_.add(cube); }
  /// Likewise what seems to hold between the flags and the data that `bad` reads, by the samples and by the code.
  void suggestLatches(logic::Term bad);

  System& system() { return system_; }
  const System& system() const { return system_; }
  const Cube& obstacle() const { return miner_.obstacle(); }

 private:
  std::optional<Proof> certified(logic::Term bad, std::optional<Support> support, Proof::Method method,
                                 const Budget& budget);

  const ir::Program& program_;
  System system_;
  Evidence& evidence_;
  Samples samples_;
  Lemmas lemmas_;
  LazyHypothesisSolver solver_;
  Miner miner_;
  /// That of the cone which was worked on last.
  std::optional<LinearProver> linear_;
};

}  // namespace tecs::prove

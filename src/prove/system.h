#pragma once

#include "logic/substitution.h"
#include "prove/samples.h"

namespace tecs::prove {

/// A circuit as a transition system: an initial state, a next value for each memory, and premises that every cycle
/// of a run satisfies. A prover adds its own terms to the circuit's.
class System {
 public:
  explicit System(symbolic::Circuit& circuit);
  System(const System&) = delete;
  System& operator=(const System&) = delete;

  const symbolic::Circuit& circuit() const { return circuit_; }
  logic::Terms& terms() const { return circuit_.terms; }
  bool isState(logic::Term variable) const { return circuit_.symbolOf(variable).role == symbolic::Role::State; }
  bool hasState() const { return hasState_; }
  /// Whether the program computes it, rather than the prover having made it.
  bool isOriginal(logic::Term t) const { return t < originalTerms_; }
  size_t originalTerms() const { return originalTerms_; }
  /// Whether the program adds a constant to it somewhere.
  bool isStepped(logic::Term t) const { return stepped_.contains(t); }
  /// Whether it adds two memories anywhere, or takes one from another.
  bool addsMemories() const { return addsMemories_; }
  /// Sorted. The integers or reals that the program compares anything with.
  const std::vector<double>& limits(bool real) const { return real ? realLimits_ : integerLimits_; }

  /// A term over the state, after the cycle.
  logic::Term next(logic::Term t) { return next_(t); }
  bool holdsInitially(logic::Term t) { return initial_.holds(t); }
  /// Initial values for the state, and zero for the rest.
  uint64_t initialValue(logic::Term variable) const;
  logic::Term allOf(const Cube& cube);

  /// What every cycle of a run satisfies: it keeps each assumption, then commits none of the faults. It is kTrue for a
  /// fault that is no premise.
  const std::vector<logic::Term>& premises() const { return premises_; }
  /// The same of a cycle that hits `probe`, up to its first hit: a fault after that is not ruled out.
  std::vector<logic::Term> premisesBefore(ir::ProbeId probe);
  /// The indexes into premises() of all that a premise of either kind stands for.
  std::span<const size_t> sourcesOf(logic::Term premise) const { return sources_.at(premise); }
  /// The one that rules out a site of Circuit::faults.
  logic::Term premiseAgainst(size_t site) const { return premises_[circuit_.broken.size() + site]; }
  /// The instances of faults among some terms, in order, each with its site.
  std::span<const std::pair<logic::Term, size_t>> faultsWithin(symbolic::TermRange range) const;

 private:
  void noteConstants(logic::Term t);
  void noteSource(logic::Term premise, size_t index);

  symbolic::Circuit& circuit_;
  size_t originalTerms_;
  bool hasState_ = false;
  bool addsMemories_ = false;
  logic::Substitution next_;
  logic::Evaluator initial_;
  std::vector<logic::Term> premises_;
  std::unordered_map<logic::Term, std::vector<size_t>> sources_;
  std::vector<std::pair<logic::Term, size_t>> faults_;
  logic::TermSet stepped_;
  std::vector<double> integerLimits_;
  std::vector<double> realLimits_;
};

/// What is to be ruled out: a cycle in which `bad` and all of `premises` hold.
struct Target {
  logic::Term bad = logic::kFalse;
  /// Those on the assumptions come first, as in System::premises().
  std::span<const logic::Term> premises;
};

/// Why no run of any length meets a goal.
struct Proof {
  enum class Method : uint8_t { Folding, OneCycle, Invariants, KInduction, Ic3, Enumeration, Modes };

  Method method = Method::Folding;
  /// States that never occur, and which the goal needs.
  std::vector<Cube> facts;
  /// Further invariants, needed only to show the facts.
  std::vector<Cube> supportingFacts;
  /// The premises that any part of it uses, and those of them that it uses in the very cycle that would meet the goal.
  std::vector<logic::Term> premises;
  std::vector<logic::Term> lastCyclePremises;
  /// Of k-induction.
  unsigned depth = 0;
  /// Of an enumeration, or the number of modes.
  size_t states = 0;
};

}  // namespace tecs::prove

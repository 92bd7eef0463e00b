#pragma once

#include <map>
#include <optional>
#include <set>

#include "logic/integer_solver.h"
#include "prove/lazy_hypothesis_solver.h"
#include "prove/lemmas.h"
#include "prove/linear_guesser.h"
#include "symbolic/cone.h"

namespace tecs::prove {

/// Finds invariants that are linear in the integer memories of one cone of influence, and asks about them in whole
/// numbers rather than bits. The guesses come from reached states and from a Horn solver. It keeps those that are
/// inductive together, as Houdini does. All that is done as if integers never wrapped, which is much quicker. The
/// guesses that the goal needs are then checked on the true terms, and Lemmas::certify() has the last word.
class LinearProver {
 public:
  /// The cone of `bad`, if that is small and counts or adds.
  static std::optional<symbolic::Cone> suitableCone(const System& system, logic::Term bad);

  LinearProver(const ir::Program& program, System& system, Samples& samples, Lemmas& lemmas, symbolic::Cone cone);

  const std::vector<logic::Term>& memories() const { return cone_.memories; }
  /// Gives support whose closure is inductive. What it has learnt is kept for the next call.
  std::optional<Support> attempt(const Target& target, Budget budget);

 private:
  logic::Number numberOf(logic::Term memory) const;
  LinearGuesser makeGuesser(Samples& samples) const;
  bool liesNearCone(logic::Term premise) const;
  std::vector<logic::Term> premisesNear(std::span<const logic::Term> premises) const;
  void add(const std::vector<Cube>& cubes);
  /// That every guess holds.
  std::vector<logic::Term> facts() const;
  logic::Answer askIdeally(logic::Term question, std::span<const logic::Term> premises, const Budget& budget);
  bool dropBrokenByModel();
  bool makeInductive(const Budget& budget);
  std::vector<Cube> hornGuesses(logic::Term bad, std::span<const logic::Term> premises, const Budget& budget);
  std::optional<Support> supportFor(const Target& target, const Budget& budget);
  std::optional<Support> ruleOut(const Target& target, const Budget& budget);

  const ir::Program& program_;
  System& system_;
  Lemmas& lemmas_;
  symbolic::Cone cone_;
  LinearGuesser guesser_;
  std::vector<logic::Term> premises_ = premisesNear(system_.premises());
  logic::IntegerSolver ideal_{system_.terms(), logic::Wrapping::Ignored};
  LazyHypothesisSolver exact_{system_.terms(), {.preferIntegers = true}};
  /// By the term that says that it holds.
  std::map<logic::Term, Cube> guesses_;
  /// Those that the last pass has found inductive together.
  std::set<logic::Term> kept_;
  /// Rates are for counters that are only stepped. Among sums there are too many, and the equalities say more.
  bool wantsRates_ = !logic::suitsIntegers(system_.terms(), cone_.terms);
  bool wantsDifferences_ = true;
};

}  // namespace tecs::prove

#pragma once

#include <map>

#include "logic/solver.h"
#include "prove/lazy_hypothesis_solver.h"
#include "prove/system.h"

namespace tecs::prove {

/// What an unsatisfiable question used: lemmas, by the term that says that each holds, and premises.
struct Support {
  std::vector<logic::Term> lemmas;
  std::vector<logic::Term> premises;
};

/// The claim that no reached state satisfies a cube.
struct Lemma {
  enum class Status : uint8_t { Guessed, Proved, Dropped };

  Cube cube;
  Status status = Status::Guessed;
  /// What keeps it true over one cycle.
  std::optional<Support> support;
};

/// A prover's invariants, guessed and proved. Only certify() turns one into the other, so it is the one place on which
/// the soundness of mining and of IC3 depends. It checks plain induction: each lemma holds in the initial state, and
/// holds after any cycle before which its support held.
class Lemmas {
 public:
  explicit Lemmas(System& system) : system_(system) {}

  /// Gives the term that says that the lemma holds, which is its name. A dropped one is guessed anew.
  logic::Term add(const Cube& cube);
  Lemma& operator[](logic::Term lemma) { return lemmas_.at(lemma); }
  void drop(logic::Term lemma);
  /// Those that are not dropped, proved ones first.
  const std::vector<logic::Term>& active() const { return active_; }
  std::span<const logic::Term> proved() const { return std::span(active_).first(provedCount_); }

  /// All lemmas that `support` leans on, however indirectly, nearest first.
  std::vector<logic::Term> closure(const Support& support);
  /// Whether there is one, and no lemma in it has been dropped.
  bool isIntact(const std::optional<Support>& support);

  /// Checks in a fresh solver that the closure of `support` holds at the start and over every cycle,
  /// and, unless `bad` is kFalse, that `support` rules `bad` out. False if the budget runs out.
  /// Throws InternalError if it does not hold.
  bool certify(logic::Term bad, const Support& support, const Budget& budget, logic::Solver::Options options = {});
  /// Every lemma in `support` must be proved.
  Proof proofFrom(const Support& support, Proof::Method method);

 private:
  bool speaksOnlyOfState(logic::Term lemma) const;

  System& system_;
  std::map<logic::Term, Lemma> lemmas_;
  std::vector<logic::Term> active_;
  size_t provedCount_ = 0;
};

}  // namespace tecs::prove

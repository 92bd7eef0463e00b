#pragma once

#include "prove/guesser.h"
#include "prove/lemmas.h"

namespace tecs::prove {

/// Mines just the invariants that a goal needs. A state that meets the goal is either like one that
/// has been reached, and the search goes on from there, or it differs from them all in a few
/// literals, which become a guess. Each guess is then a goal in its turn. So a wrong guess ends in
/// a newly reached state, and right ones end in an inductive set.
///
/// It guesses from samples as Daikon does (Ernst and others, IEEE TSE 2001), keeps the guesses that are inductive
/// together as Houdini does (Flanagan and Leino, FME 2001), and lets counterexamples to induction say what to guess
/// next, as IC3 does. Nothing here has to be right: only Lemmas::certify() turns a guess into a fact.
class Miner {
 public:
  Miner(const ir::Program& program, System& system, Samples& samples, Evidence& evidence, Lemmas& lemmas,
        LazyHypothesisSolver& solver, uint64_t seed)
      : system_(system),
        samples_(samples),
        evidence_(evidence),
        lemmas_(lemmas),
        solver_(solver),
        guesser_(program, system, samples, seed),
        random_(seed) {}

  struct Effort {
    /// Spend questions on making each guess safe.
    bool careful = false;
    /// Go on past the budget for as long as there is progress.
    bool persistent = false;
  };
  /// Gives support whose closure is inductive, if it finds any before `bad` is reached or the budget ends.
  /// What it has learnt is kept for the next call.
  std::optional<Support> attempt(const Target& target, Effort effort, const Budget& budget);
  /// What the last attempt found `bad` to need, and no reached state to have.
  const Cube& obstacle() const { return obstacle_; }

 private:
  enum class Progress : uint8_t { Settled, Guessed, Reached, Stuck, OutOfBudget };

  Progress examine(const Target& target, std::optional<Support>& support, const Budget& budget);
  size_t pickState(size_t count, unsigned tries);
  Progress explain(logic::Term question, const Budget& budget);
  std::optional<Cube> inductivePart(const Cube& cube, const Budget& budget);
  bool reachFrom(const StateSet& alike, logic::Term question, const Budget& budget);
  void dropRefuted();

  System& system_;
  Samples& samples_;
  Evidence& evidence_;
  Lemmas& lemmas_;
  LazyHypothesisSolver& solver_;
  Guesser guesser_;
  Random random_;
  logic::Term lastGuess_ = logic::kNoTerm;
  bool careful_ = false;
  bool affordsPremises_ = true;
  Cube obstacle_;
  std::set<std::pair<size_t, logic::Term>> triedFrom_;
};

}  // namespace tecs::prove

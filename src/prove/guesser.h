#pragma once

#include <set>

#include "prove/cause.h"
#include "support/random.h"

namespace tecs::prove {

/// Guesses invariants: short cubes that hold in a troublesome state and in no state reached so far.
class Guesser {
 public:
  Guesser(const ir::Program& program, System& system, Samples& samples, uint64_t seed)
      : program_(program), system_(system), samples_(samples), random_(seed) {}

  /// A few of `literals` that no reached state satisfies together. Earlier ones are preferred.
  std::optional<Cube> separate(Cube literals);
  /// Ranges, differences and parities of `numbers` that hold in `model`, and fail in some of `alike`.
  Cube numericLiterals(std::span<const logic::Term> numbers, logic::Evaluator& model, const StateSet& alike);
  /// Never guesses this again.
  void ban(const Cube& cube) { banned_.insert(cube); }

 private:
  std::optional<Cube> cover(const Cube& literals);
  ir::Scalar scalarOf(logic::Term variable) const;
  logic::Term less(ir::Scalar scalar, logic::Term a, logic::Term b);
  void addBounds(logic::Term variable, logic::Evaluator& model, std::span<const size_t> states, Cube& literals);
  void addRelations(logic::Term a, logic::Term b, size_t state, Cube& literals);

  const ir::Program& program_;
  System& system_;
  Samples& samples_;
  Random random_;
  std::set<Cube> banned_;
};

}  // namespace tecs::prove

#pragma once

#include "prove/system.h"

namespace tecs::prove {

/// What about a state makes a term true, given the inputs of one model.
struct Cause {
  /// Literals on Booleans and enums, and comparisons of memories with constants or each other.
  Cube plain;
  /// Comparisons over the state alone that involve arithmetic. They can be refined without end.
  Cube computed;
  /// The memories in the comparisons that involve inputs.
  std::vector<logic::Term> besideInputs;
  /// The numeric memories in all of the above.
  std::vector<logic::Term> numbers;
};

/// Generalizes one state to a cube, by justification: it follows only the operands that decide `t` under the model.
/// The cube is a guide to guesses, and no proof depends on its being exact.
Cause causeOf(System& system, logic::Evaluator& model, logic::Term t);

}  // namespace tecs::prove

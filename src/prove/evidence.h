#pragma once

#include <optional>

#include "support/budget.h"
#include "symbolic/circuit.h"

namespace tecs::prove {

/// What the search knows, as the prover needs it: states that the program really reaches. They only
/// guide guesses, and no proof rests on them.
class Evidence {
 public:
  virtual ~Evidence() = default;

  /// They are numbered from zero, the initial state, and only ever get more.
  virtual size_t size() = 0;
  virtual ir::Word valueAt(size_t state, ir::Address cell) = 0;
  /// Looks for a cycle from `state` in which `condition`, a term of the prover's circuit, holds.
  /// Gives the state after it.
  virtual std::optional<size_t> advance(size_t state, logic::Term condition, const Budget& budget) = 0;
};

}  // namespace tecs::prove

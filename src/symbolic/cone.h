#pragma once

#include <optional>
#include <span>
#include <vector>

#include "symbolic/circuit.h"

namespace tecs::symbolic {

/// A cone of influence: all that some terms depend on, in this cycle or an earlier one. Each list is sorted.
struct Cone {
  std::vector<logic::Term> terms;
  std::vector<logic::Term> memories;
  std::vector<logic::Term> inputs;
};

/// That of `root` together with the assumptions and the give-ups, which bear on every run. Gives nothing if it has
/// more than `mostTerms`.
std::optional<Cone> coneOf(const Circuit& circuit, logic::Term root, size_t mostTerms);

}  // namespace tecs::symbolic

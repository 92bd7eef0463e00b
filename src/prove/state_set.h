#pragma once

#include <optional>
#include <vector>

#include "prove/samples.h"

namespace tecs::prove {

/// The term that says that `memories` together hold what they do in one of the samples, as a binary decision
/// diagram. Gives nothing if it would be too large to check.
std::optional<logic::Term> stateSetOf(logic::Terms& terms, Samples& samples, std::vector<logic::Term> memories);

}  // namespace tecs::prove

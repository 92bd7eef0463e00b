#pragma once

#include "results/results.h"
#include "support/deadline.h"

namespace tecs::causes {

/// Groups the unreachable objectives by what kills them, into Results::causes. It changes no verdict. A large program
/// is grouped only by its nesting once the deadline has passed.
void addCauses(results::Results& results, const Deadline& deadline = {});

}  // namespace tecs::causes

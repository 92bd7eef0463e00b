#pragma once

#include "search/searcher.h"

namespace tecs::search {

/// Guards against empty proofs: a program whose every first cycle commits a run-time error has no run to prove
/// anything of. Throws InputError, naming the errors, if the solver shows that and no random input refutes it.
void checkFirstCycle(Searcher& searcher, Explorer& explorer, const Deadline& deadline);

/// Throws that InputError if runs have committed errors and none has completed a cycle.
void refuseIfEveryCycleFaults(const Pool& pool, const ir::Program& program);

}  // namespace tecs::search

#pragma once

#include "support/deadline.h"
#include "support/work.h"

namespace tecs::pipeline {

/// The share of the machine that one run gets. The user has no say in it: it comes from whoever schedules the run.
struct Attempt {
  Deadline deadline;
  /// Ends the engine after this much work. Unlike the deadline, it falls at the same point in every run.
  Ticks mostTicks = UINT64_MAX;
  /// End early once verdicts have become rare, since other operators wait for the time.
  bool yields = false;
  /// What an earlier attempt has decided. Results that decide fewer objectives do not replace its files.
  size_t leastDecided = 0;
  /// Runs from before the operator is loaded.
  Stopwatch age;
};

}  // namespace tecs::pipeline

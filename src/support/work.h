#pragma once

#include <cstdint>

namespace tecs {

/// Effort, counted rather than timed so that runs repeat exactly. A tick is about a microsecond.
using Ticks = uint64_t;

/// The calling thread's running total.
class Work {
 public:
  static void spend(Ticks ticks) { spent += ticks; }
  static Ticks total() { return spent; }

 private:
  static inline thread_local Ticks spent = 0;
};

}  // namespace tecs

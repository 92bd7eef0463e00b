#pragma once

#include "concrete/executable.h"

namespace tecs::concrete {

/// The memory of one run, and the interpreter that works on it.
struct Machine {
  explicit Machine(const Executable& executable);

  /// Runs from `entry` to the next Stop, or until something goes wrong.
  CycleResult run(uint32_t entry) {
    return executable.tracksUndefined ? interpret<true>(entry) : interpret<false>(entry);
  }

  const Executable& executable;
  std::vector<ir::Word> memory;
  /// The first `hitCount` are the probes hit since it was last zeroed, which are those with this `stamp`.
  std::vector<ir::ProbeId> hits;
  size_t hitCount = 0;
  std::vector<uint32_t> stamps;
  uint32_t stamp = 0;
  bool wroteInput = false;
  /// The calls and loop turns of the last run.
  uint64_t turns = 0;

 private:
  template <bool kTracksUndefined>
  CycleResult interpret(uint32_t entry);

  std::vector<const Instruction*> returns_;
};

}  // namespace tecs::concrete

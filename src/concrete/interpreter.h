#pragma once

#include "concrete/executable.h"

namespace tecs::concrete {

/// The memory of one run, and the interpreter that works on it.
struct Interpreter {
  /// Calls and loop turns in one cycle, past which a loop is taken never to end.
  static constexpr uint32_t kMostTurns = 100'000'000;

  explicit Interpreter(const Executable& executable);

  /// Runs from `entry` to the next Stop, or until something goes wrong. By `code`, unless that is null.
  CycleResult run(uint32_t entry, const JitCode* code);
  /// Of any instruction but Call and Return. Gives the one that follows, or kNone if the run ends there.
  uint32_t interpretOne(uint32_t instruction);

  const Executable& executable;
  std::vector<ir::Word> memory;
  /// The first `hitCount` are the probes hit since it was last zeroed, which are those with this `stamp`.
  std::vector<ir::ProbeId> hits;
  std::vector<uint32_t> stamps;
  struct Tally {
    size_t hitCount = 0;
    /// The calls and loop turns of the last run.
    uint64_t turns = 0;
    uint32_t stamp = 0;
  } tally;
  bool wroteInput = false;

 private:
  template <bool kTracksUndefined, bool kOnlyOne>
  uint32_t interpret(uint32_t entry);
  uint32_t end(const CycleResult& result);

  std::vector<const Instruction*> returns_;
  CycleResult result_;
};

}  // namespace tecs::concrete

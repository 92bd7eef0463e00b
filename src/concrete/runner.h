#pragma once

#include <memory>
#include <span>
#include <vector>

#include "ir/fault.h"
#include "ir/program.h"
#include "ir/test.h"

namespace tecs::concrete {

/// A program compiled for the runner. Immutable, so the runners of all threads share one.
struct Executable;
/// `program` must outlive the result.
std::shared_ptr<const Executable> compile(const ir::Program& program);

enum class Ending : uint8_t {
  Completed,
  Fault,             ///< See CycleResult::fault.
  BrokenAssumption,  ///< See CycleResult::assumption.
  EndlessLoop,       ///< See CycleResult::location.
  GaveUp,            ///< Likewise.
};

struct CycleResult {
  Ending ending = Ending::Completed;
  ir::Fault fault;
  uint32_t assumption = ir::kNone;
  ir::Location location;

  bool completed() const { return ending == Ending::Completed; }
};

/// The inputs and the Persistent cells between two cycles. Cheap to copy, and safe to share between threads.
class Snapshot {
 public:
  /// Of an input or a Persistent cell.
  ir::Word at(ir::Address cell) const;

  struct Pages;

 private:
  friend class Runner;
  std::shared_ptr<const Pages> pages_;
};

/// Runs a program one cycle at a time, checking every operation for run-time errors.
class Runner {
 public:
  /// Starts as after reset(). Throws InputError if the program's init does not complete.
  explicit Runner(std::shared_ptr<const Executable> executable);
  Runner(Runner&&) noexcept;
  ~Runner();

  const ir::Program& program() const;

  /// All memory as just after the program's init, and every input at its plain value.
  void reset();

  /// An input keeps this value even if the program writes to it; a Constant cell keeps it until reset().
  void set(ir::Address input, ir::Word value);
  void set(std::span<const ir::Change> changes);
  std::span<const ir::Word> inputs() const;

  /// Unless the cycle completes, memory means nothing until the next reset() or restore().
  CycleResult cycle();
  /// The probes that the last cycle hit, each once.
  std::span<const ir::ProbeId> hits() const;
  /// Its calls and loop turns: a measure of what it cost.
  uint64_t turns() const;
  std::span<const ir::Word> memory() const;

  /// Shares the pages that have not changed since the last save() or restore().
  Snapshot save();
  void restore(const Snapshot& snapshot);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Runs `steps` from where `runner` is, calling `afterCycle(step, repeat)` after each cycle that
/// completes. Gives how the last cycle ended.
template <class AfterCycle>
CycleResult play(Runner& runner, std::span<const ir::Step> steps, AfterCycle afterCycle) {
  for (size_t step = 0; step < steps.size(); ++step) {
    runner.set(steps[step].changes);
    for (uint32_t repeat = 0; repeat < steps[step].cycles; ++repeat) {
      if (const CycleResult result = runner.cycle(); !result.completed()) return result;
      afterCycle(step, repeat);
    }
  }
  return {};
}

}  // namespace tecs::concrete

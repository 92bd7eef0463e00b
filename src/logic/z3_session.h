#pragma once

#include <z3++.h>

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

#include "support/budget.h"

namespace tecs::logic {

/// A context of Z3 whose work is counted in ticks. Each user has its own, so that no answer depends on earlier runs.
class Z3Session {
 public:
  /// Z3 counts its work in units whose cost depends on the engine.
  explicit Z3Session(double ticksPerResource);

  z3::context& context() { return context_; }

  /// Calls `solve` with the limit on Z3's resources that fits the budget, and charges what it uses. The deadline
  /// interrupts it. Whatever Z3 throws counts as `unknown`.
  z3::check_result run(const Budget& budget, const std::function<z3::check_result(unsigned limit)>& solve);

 private:
  uint64_t resourcesUsed();
  void watch(const std::stop_token& stop);

  double ticksPerResource_;
  z3::context context_;
  z3::solver meter_{context_, z3::solver::simple()};
  std::mutex mutex_;
  std::condition_variable_any wakeUp_;
  /// Of the call that is running, if one is.
  const Deadline* deadline_ = nullptr;
  std::jthread watcher_;
};

}  // namespace tecs::logic

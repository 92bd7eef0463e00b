#include "logic/z3_session.h"

#include <algorithm>
#include <chrono>

namespace tecs::logic {

namespace {

// What Z3 costs.
constexpr Ticks kTicksToStart = 5'000;
constexpr Ticks kTicksPerCall = 150;
constexpr std::chrono::milliseconds kWatchInterval{10};

}  // namespace

Z3Session::Z3Session(double ticksPerResource)
    : ticksPerResource_(ticksPerResource), watcher_([this](const std::stop_token& stop) { watch(stop); }) {
  meter_.check();
  Work::spend(kTicksToStart);
}

void Z3Session::watch(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (!wakeUp_.wait_for(lock, stop, kWatchInterval, [&] { return stop.stop_requested(); })) {
    if (deadline_ != nullptr && deadline_->expired()) context_.interrupt();
  }
}

/// Z3 shows the count of its context only among the statistics of a solver.
uint64_t Z3Session::resourcesUsed() {
  const z3::stats statistics = meter_.statistics();
  for (unsigned i = 0; i < statistics.size(); ++i) {
    if (statistics.key(i) != "rlimit count") continue;
    return statistics.is_uint(i) ? statistics.uint_value(i) : static_cast<uint64_t>(statistics.double_value(i));
  }
  return 0;
}

z3::check_result Z3Session::run(const Budget& budget, const std::function<z3::check_result(unsigned)>& solve) {
  if (budget.exhausted()) return z3::unknown;
  const auto watchUntil = [this](const Deadline* deadline) {
    const std::lock_guard lock(mutex_);
    deadline_ = deadline;
  };
  const uint64_t before = resourcesUsed();
  z3::check_result result = z3::unknown;
  watchUntil(&budget.deadline());
  try {
    result = solve(static_cast<unsigned>(
        std::clamp<double>(static_cast<double>(budget.left()) / ticksPerResource_, 1, INT32_MAX)));
  } catch (const z3::exception&) {
    result = z3::unknown;
  }
  watchUntil(nullptr);
  Work::spend(kTicksPerCall +
              static_cast<Ticks>(static_cast<double>(std::max(before, resourcesUsed()) - before) * ticksPerResource_));
  // An interrupt may have come just after the answer, and would then spoil whatever is asked about it.
  return budget.deadline().expired() ? z3::unknown : result;
}

}  // namespace tecs::logic

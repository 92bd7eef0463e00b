#pragma once

#include <atomic>
#include <chrono>

namespace tecs {

/// When a piece of work has to stop: at a time, on Ctrl-C, or when its owner calls it off.
class Deadline {
 public:
  using Clock = std::chrono::steady_clock;

  /// Has no time limit.
  Deadline() = default;
  static Deadline after(double seconds) { return Deadline().capped(seconds); }

  /// The earlier of this deadline and `seconds` from now.
  Deadline capped(double seconds) const;
  /// Also expires once `flag`, which must outlive the result, is set.
  Deadline cancelledBy(const std::atomic<bool>& flag) const;

  bool expired() const;
  double secondsLeft() const;

  /// Expires every deadline. Safe in a signal handler.
  static void interrupt();
  static bool interrupted();

 private:
  Clock::time_point end_ = Clock::time_point::max();
  const std::atomic<bool>* cancelled_ = nullptr;
};

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Deadline::Clock::now() - start_).count(); }

 private:
  Deadline::Clock::time_point start_ = Deadline::Clock::now();
};

}  // namespace tecs

#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include "pipeline/settings.h"
#include "support/deadline.h"

namespace tecs::cli {

/// Holds a command to its time limit, and to SIGTERM, within two seconds or a tenth of its time.
///
/// Clang cannot be stopped inside a file. So while the code is being read, a thread watches the clock. It first asks
/// the library to stop, and if that is not enough, it ends the program. Nothing has been found by then.
class Timekeeper {
 public:
  explicit Timekeeper(double limitSeconds);
  Timekeeper(const Timekeeper&) = delete;
  Timekeeper& operator=(const Timekeeper&) = delete;
  ~Timekeeper() { stopWatching(); }

  /// The listener must not outlive this.
  void attachTo(Listener& listener);
  /// Throws InputError if it has stopped the reading of the code, since the library cannot know why.
  void explainIfItStoppedLoading() const;

  /// Notes the time of a SIGTERM. Safe in a signal handler.
  static void noteTermination();

 private:
  bool isOverdue() const;
  void watch();
  void stopWatching();
  std::string whyLoadingStopped() const;

  const double limit_;
  const Stopwatch age_;
  std::atomic<bool> ranOut_ = false;
  std::mutex mutex_;
  std::condition_variable loaded_;
  bool isLoaded_ = false;
  std::thread watcher_{[this] { watch(); }};
};

}  // namespace tecs::cli

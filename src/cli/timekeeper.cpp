#include "cli/timekeeper.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <optional>

#include "cli/terminal.h"
#include "pipeline/tecs.h"

namespace tecs::cli {
namespace {

constexpr double kLeastGraceSeconds = 2;
constexpr double kGraceShare = 0.1;
// Waiting may use this part of the grace. The rest is for writing the results.
constexpr double kShareForWaiting = 0.75;
// How long the library gets to stop by itself, which lets it remove its temporary files.
constexpr double kSecondsToStop = 0.5;
constexpr std::chrono::milliseconds kLookEvery{50};

const Stopwatch sinceStart;
/// In seconds since the start. Negative if there has been no SIGTERM.
std::atomic<double> terminatedAt = -1;

double latestFor(double end) { return end + kShareForWaiting * std::max(kLeastGraceSeconds, kGraceShare * end); }

}  // namespace

Timekeeper::Timekeeper(double limitSeconds) : limit_(limitSeconds) {}

void Timekeeper::noteTermination() {
  if (terminatedAt < 0) terminatedAt = sinceStart.seconds();
}

bool Timekeeper::isOverdue() const {
  return age_.seconds() > latestFor(limit_) || (terminatedAt >= 0 && sinceStart.seconds() > latestFor(terminatedAt));
}

void Timekeeper::attachTo(Listener& listener) {
  listener.onLoaded = [this] { stopWatching(); };
  listener.isOverdue = [this] { return isOverdue(); };
}

void Timekeeper::watch() {
  std::optional<Stopwatch> sinceAsked;
  std::unique_lock lock(mutex_);
  while (!loaded_.wait_for(lock, kLookEvery, [this] { return isLoaded_; })) {
    if (!Deadline::interrupted() && age_.seconds() > latestFor(limit_) - kSecondsToStop) {
      ranOut_ = true;
      interrupt();
    }
    if (Deadline::interrupted() && !sinceAsked) sinceAsked.emplace();
    if (sinceAsked && sinceAsked->seconds() > kSecondsToStop) {
      printError(whyLoadingStopped());
      std::_Exit(static_cast<int>(ExitStatus::BadInput));
    }
  }
}

void Timekeeper::stopWatching() {
  if (!watcher_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    isLoaded_ = true;
  }
  loaded_.notify_one();
  watcher_.join();
}

std::string Timekeeper::whyLoadingStopped() const {
  if (!ranOut_) return "interrupted while the code was being read";
  return fmt::format("the time limit of {} s ran out while the code was being read; raise --time-limit", limit_);
}

void Timekeeper::explainIfItStoppedLoading() const {
  if (ranOut_) throw InputError(whyLoadingStopped());
}

}  // namespace tecs::cli

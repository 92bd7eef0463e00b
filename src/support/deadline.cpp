#include "support/deadline.h"

#include <algorithm>

namespace tecs {
namespace {

std::atomic<bool> wasInterrupted{false};

// Keeps the sum with the clock's time far from overflow.
constexpr double kLongestSeconds = 1e9;

}  // namespace

Deadline Deadline::capped(double seconds) const {
  const std::chrono::duration<double> span(std::clamp(seconds, 0.0, kLongestSeconds));
  Deadline result = *this;
  result.end_ = std::min(end_, Clock::now() + std::chrono::duration_cast<Clock::duration>(span));
  return result;
}

Deadline Deadline::cancelledBy(const std::atomic<bool>& flag) const {
  Deadline result = *this;
  result.cancelled_ = &flag;
  return result;
}

bool Deadline::expired() const { return secondsLeft() <= 0; }

double Deadline::secondsLeft() const {
  if (interrupted() || (cancelled_ != nullptr && *cancelled_)) return 0;
  return std::max(0.0, std::chrono::duration<double>(end_ - Clock::now()).count());
}

void Deadline::interrupt() { wasInterrupted = true; }
bool Deadline::interrupted() { return wasInterrupted; }

}  // namespace tecs

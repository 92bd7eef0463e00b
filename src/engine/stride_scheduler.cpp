#include "engine/stride_scheduler.h"

#include <algorithm>

#include "support/ensure.h"

namespace tecs::engine {
namespace {

// Each so many ticks without a verdict add the normal price of work once more, up to the limit. A steeper rise leaves
// a fruitless strategy sooner, and starves one whose verdicts come seldom.
constexpr Ticks kTicksPerSurcharge = 500'000;
constexpr Ticks kMostSurcharges = 4;
// Prices are in percent, so that they can be whole numbers.
constexpr Ticks kNormalPrice = 100;
// Credit is kept for at most this many verdicts. More would let one lucky turn shut out the other strategies.
constexpr Ticks kMostVerdictsInCredit = 8;
// An idle turn is charged as this much work, so that the strategy asks again later and saves up no claim meanwhile.
constexpr Ticks kIdleTicks = 2'000;

}  // namespace

size_t StrideScheduler::next() const {
  const auto lowest = std::ranges::min_element(
      entries_, {}, [](const Entry& entry) { return entry.share == 0 ? UINT64_MAX : entry.pass; });
  ensure(lowest != entries_.end() && lowest->share != 0, "no strategy has a share of the work");
  return lowest - entries_.begin();
}

void StrideScheduler::charge(size_t strategy, const Turn& turn) {
  Entry& entry = entries_[strategy];
  entry.ticksSinceVerdict = turn.verdicts != 0 ? 0 : entry.ticksSinceVerdict + turn.ticks;
  const Ticks fruitless = std::min(entry.ticksSinceVerdict, kMostSurcharges * kTicksPerSurcharge);
  const Ticks price = kNormalPrice + kNormalPrice * fruitless / kTicksPerSurcharge;

  const Ticks credit = entry.credit + turn.verdicts * turn.ticksPerVerdict;
  const Ticks paid = std::min(credit, turn.ticks);
  entry.credit = std::min(credit - paid, kMostVerdictsInCredit * turn.ticksPerVerdict);

  const Ticks charged = turn.wasIdle ? turn.ticks + kIdleTicks : turn.ticks - paid;
  entry.pass += price * charged / entry.share;
}

}  // namespace tecs::engine

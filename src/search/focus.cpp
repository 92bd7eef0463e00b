#include "search/focus.h"

#include <algorithm>
#include <cmath>

namespace tecs::search {
namespace {

// Ports get rarer while unrolling a cycle with them free costs more than this, and commoner while it costs less.
constexpr double kFairTicks = 40'000;
// One measurement changes the odds by a factor within these. Wider limits learn sooner, and from more noise.
constexpr double kLeastFactor = 0.7;
constexpr double kMostFactor = 3.0;
// So that every port is sometimes held, and sometimes free.
constexpr double kLeastOdds = 0.05;
constexpr double kMostOdds = 30;

}  // namespace

void Focus::draw() {
  do {
    for (size_t i = 0; i < ports_.size(); ++i) isFree_[i] = random_.fraction() * (1 + odds_[i]) < 1;
  } while (std::ranges::count(isFree_, true) == 0);
}

bool Focus::isFree(ir::Address input) const {
  return isFree_[std::ranges::upper_bound(ports_, input, {}, &ir::Port::address) - ports_.begin() - 1];
}

void Focus::learn(Ticks cost) {
  const double factor = std::clamp(std::sqrt(static_cast<double>(cost) / kFairTicks), kLeastFactor, kMostFactor);
  for (size_t i = 0; i < ports_.size(); ++i) {
    if (isFree_[i]) odds_[i] = std::clamp(odds_[i] * factor, kLeastOdds, kMostOdds);
  }
}

}  // namespace tecs::search

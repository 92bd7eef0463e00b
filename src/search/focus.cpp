#include "search/focus.h"

#include <algorithm>
#include <cmath>

namespace tecs::search {
namespace {

constexpr double kFairTicks = 40'000;
constexpr double kLeastBlame = 0.05;
constexpr double kMostBlame = 30;

}  // namespace

void Focus::draw() {
  do {
    for (size_t i = 0; i < ports_.size(); ++i) isFree_[i] = random_.fraction() * (1 + blame_[i]) < 1;
  } while (std::ranges::count(isFree_, true) == 0);
}

bool Focus::isFree(ir::Address input) const {
  return isFree_[std::ranges::upper_bound(ports_, input, {}, &ir::Port::address) - ports_.begin() - 1];
}

void Focus::learn(Ticks cost) {
  const double factor = std::clamp(std::sqrt(static_cast<double>(cost) / kFairTicks), 0.7, 3.0);
  for (size_t i = 0; i < ports_.size(); ++i) {
    if (isFree_[i]) blame_[i] = std::clamp(blame_[i] * factor, kLeastBlame, kMostBlame);
  }
}

}  // namespace tecs::search

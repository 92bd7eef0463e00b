#include "search/novelty.h"

#include <algorithm>

#include "support/random.h"
#include "support/work.h"

namespace tecs::search {

namespace {

// Values further out count as one, so that a walk ends.
constexpr int64_t kFurthestValue = 300;
constexpr int64_t kFurthestOfAPair = 40;
// The cost of looking values up.
constexpr size_t kValuesPerTick = 32;

}  // namespace

bool Novelty::isNew(size_t kind, std::span<const int64_t> counters) {
  const auto with = [&](uint64_t hash, size_t counter, int64_t furthest) {
    return hashCombine(hashCombine(hash, counter), std::clamp(counters[counter], -furthest, furthest));
  };
  const size_t before = seen_.size();
  size_t lookups = counters.size();
  seen_.insert(kind);
  for (size_t i = 0; i < counters.size(); ++i) {
    seen_.insert(with(kind, i, kFurthestValue));
    if (!takesPairs_ || counters[i] == 0) continue;
    for (size_t j = 0; j < i; ++j) {
      if (counters[j] != 0) seen_.insert(with(with(kind, i, kFurthestOfAPair), j, kFurthestOfAPair));
    }
    lookups += i;
  }
  Work::spend(lookups / kValuesPerTick);
  return seen_.size() > before;
}

}  // namespace tecs::search

#pragma once

#include <cstdint>
#include <iterator>

namespace tecs {

/// Spreads every bit of `x` over the whole word (the SplitMix64 finalizer).
constexpr uint64_t mixBits(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
  return x ^ (x >> 31);
}

constexpr uint64_t hashCombine(uint64_t seed, uint64_t value) { return mixBits(seed + 0x9e3779b97f4a7c15ULL) ^ value; }

/// Gives the same numbers with every standard library, which <random>'s distributions do not.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(mixBits(seed)) {}

  uint64_t next() { return mixBits(state_ += 0x9e3779b97f4a7c15ULL); }
  uint64_t below(uint64_t bound) { return next() % bound; }
  bool oneIn(uint64_t n) { return below(n) == 0; }
  /// In [0, 1).
  double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }
  template <class Range>
  const auto& pick(const Range& items) {
    return items[below(std::size(items))];
  }

 private:
  uint64_t state_;
};

}  // namespace tecs

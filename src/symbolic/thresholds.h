#pragma once

#include <cstddef>

namespace tecs::symbolic {

/// The sizes, in terms, at which the engine changes its methods. They bear on how much is decided and how soon, never
/// on truth. A test lowers them to try the methods for large circuits on a small one.
struct Thresholds {
  /// Up to this, the whole circuit is as quick to ask as the code just before a goal.
  size_t smallCircuit = 30'000;
  /// Past this, abstractions are tried before the whole, and narrow sweeps and sampled instances pay for the goals
  /// that they miss.
  size_t largeCircuit = 300'000;
  /// Past this, there are so many goals that each first gets only a glance, on abstractions alone.
  size_t hugeCircuit = 1'500'000;
  /// A loop with more terms is summarized or cut. A higher limit proves more about such loops, and slows all else.
  size_t mostTermsOfALoop = 1'500'000;
  /// The first terms of a loop are always kept, so that the search is exact on its first turns.
  size_t loopHeadTerms = 40'000;
  /// In expressions of the program. Past this, a second circuit costs too much, so the first has havoc for the results
  /// of faulty arithmetic.
  size_t largeProgram = 60'000;
};

}  // namespace tecs::symbolic

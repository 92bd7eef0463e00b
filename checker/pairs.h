#pragma once

#include <array>

#include "shape.h"

namespace checker {

/// The old version's, then the new one's.
template <class T>
using Both = std::array<T, 2>;
constexpr size_t kOld = 0, kNew = 1;
constexpr Both<const char*> kVersionNames{"old", "new"};

/// Two scalars that have one name in the ports of two versions.
struct Pair {
  /// Indexes into Scalars::all.
  Both<size_t> scalars{};
  /// If the enumerators of one name have other values: the old and the new value of each.
  std::vector<Both<int64_t>> enumerators;
  /// Of an input: the version whose values the other can hold too.
  size_t source = kOld;
};

/// Those of two ports. Inputs of which neither can hold the other's values are no pair.
std::vector<Pair> pairsOf(const Both<const Scalars*>& ports, bool isInput, const Both<std::string>& names);

/// The number that the bits of an integer stand for.
__int128 numberOf(const Shape& shape, uint64_t word);
/// Whether the bits of two inputs, or of two outputs, mean the same. Reals may differ by a part of the old one.
bool agree(const Both<const Scalars*>& ports, const Pair& pair, const Both<uint64_t>& words, double tolerance);

}  // namespace checker

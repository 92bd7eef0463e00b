#pragma once

#include <vector>

#include "logic/terms.h"

namespace tecs::logic {

/// A word, and how to read it as a number.
struct Number {
  Term term = kNoTerm;
  bool isSigned = true;
};

/// A sum of multiples of numbers, and a constant.
struct LinearSum {
  std::vector<std::pair<int64_t, Number>> parts;
  int64_t constant = 0;
};

/// These compare a sum with zero. They compute in 64 bits, and put each part on the side where it is added, as a
/// person would write it.
Term isZero(Terms& terms, const LinearSum& sum);
Term isPositive(Terms& terms, const LinearSum& sum);

}  // namespace tecs::logic

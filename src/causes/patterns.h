#pragma once

#include "causes/dead_code.h"
#include "coverage/labels/wording.h"

namespace tecs::causes {

/// The kinds of defensive code that its form gives away.
enum class Pattern : uint8_t {
  None,
  NoValueLeft,  ///< The default of a switch, or the last else of a chain, after a test for each value.
  IndexCheck,   ///< The failure of a check that an index is within the bounds of the array that it then selects from.
  NullCheck,    ///< A pointer being null.
  LoopBound,    ///< A loop running up to its bound, where it is always left before.
  FirstCycle,   ///< A generator's flag for the first cycle being set.
};

/// By objective.
std::vector<Pattern> patternsOf(const results::Results& results, const DeadCode& dead, coverage::Wording& wording);

}  // namespace tecs::causes

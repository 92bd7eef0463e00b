#pragma once

#include <string>
#include <vector>

#include "coverage/formula_clauses.h"
#include "coverage/situation.h"

namespace tecs::coverage {

struct Exercise {
  Situation::Kind kind = Situation::Kind::Way;
  std::string text;
  /// True in the cycle that completes it. Under a deadline, that is the cycle of the response.
  Formula formula;
  bool isEdgeOfDeadline = false;
};

/// What tests should do to a clause: make its condition arise in each way, and meet each time limit at its edge.
/// The ways are those of MC/DC, so their number grows only with the length of the formula.
std::vector<Exercise> exercisesOf(const Clause& clause);

}  // namespace tecs::coverage

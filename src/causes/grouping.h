#pragma once

#include "causes/evidence.h"
#include "causes/patterns.h"

namespace tecs::causes {

/// The objectives that are dead for one reason.
struct Group {
  /// At most one of these two is given. Else the reason is the proof of the first objective.
  Pattern pattern = Pattern::None;
  OriginId origin = kNoOrigin;
  /// The first `roots` of them are dead for that reason directly, and the others because those are.
  std::vector<uint32_t> objectives;
  size_t roots = 0;
};

/// Puts each unreachable objective that has a probe into one group. One that is dead for several reasons goes to the
/// one that explains most.
std::vector<Group> groupsOf(const results::Results& results, const DeadCode& dead, const Evidence& evidence,
                            coverage::Wording& wording);

}  // namespace tecs::causes

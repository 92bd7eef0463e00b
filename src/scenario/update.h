#pragma once

#include <map>

#include "scenario/replay.h"

namespace tecs::scenario {

struct Update {
  /// A copy of each file of the suite, by its path from the folder that holds them all.
  std::map<std::filesystem::path, std::string> files;
  /// The tests that no change of values could mend, and that are written anew with every output checked.
  std::vector<std::string> rewritten;
};

/// Copies of a suite whose expected values are what the code gives now. Values are replaced where they stand, so that
/// comments, aliases and tolerances stay. `tests`, which must be readable, are the result of replaying `suite`.
Update updated(const Suite& suite, std::span<const Replayed> tests, concrete::Runner& runner, const Deadline& deadline);

}  // namespace tecs::scenario

#pragma once

#include <filesystem>

#include "soundness/common/outcome.h"

namespace tecs::soundness::whole {

struct Campaign {
  std::filesystem::path tecs;
  uint64_t firstSeed = 1;
  uint64_t programs = 100;
  /// tecs's time limit for each.
  double seconds = 2;
  /// Which programs have their advice followed, and which are certified: those whose seed this divides. 0 is none.
  /// The styles take turns, so a divisor of their number would pick only a few of them.
  uint64_t adviceEvery = 7;
  uint64_t certifyEvery = 8;
  /// If there is one, the first program with each kind of failure is shrunk and kept in a folder below it.
  std::filesystem::path keep;
  /// Keep every program, as it is.
  bool keepsAll = false;
};

Outcome run(const Campaign& campaign);

}  // namespace tecs::soundness::whole

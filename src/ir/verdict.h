#pragma once

#include <cstdint>
#include <string>

namespace tecs::ir {

/// Whether some run meets a goal. An objective that is Reached is covered, a property whose violation is Reached is
/// violated, and a mutant whose difference is Reached is killed.
enum class Status : uint8_t { Undecided, Reached, Unreachable };

struct Verdict {
  Status status = Status::Undecided;
  /// The facts that the proof rests on, or what was tried in vain.
  std::string reason;
  /// When it was decided.
  double seconds = 0;
};

}  // namespace tecs::ir

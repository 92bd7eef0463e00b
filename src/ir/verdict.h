#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ir/fault.h"
#include "ir/invariant.h"

namespace tecs::ir {

/// Whether some run meets a goal. An objective that is Reached is covered, a property whose violation is Reached is
/// violated, and a mutant whose difference is Reached is killed.
enum class Status : uint8_t { Undecided, Reached, Unreachable };

/// Something that a proof needs and does not show.
struct Premise {
  enum class Kind : uint8_t { Assumption, Declaration, Error };

  Kind kind = Kind::Assumption;
  /// The assumption's formula, the declaration's flag, or an error such as "signed-overflow at m.c:3".
  std::string text;
  /// Of an Error: no run that is known commits it, and no proof rules it out.
  std::optional<Fault> fault;

  bool operator==(const Premise&) const = default;
};

/// Something under which an undecided goal would be proved, but which no proof may rest on.
struct Guess {
  std::string guess;
  /// The flag with which the user would confirm it. Empty if there is none.
  std::string flag;
  /// If the guess is that no run commits this error.
  std::optional<Fault> fault;

  bool operator==(const Guess&) const = default;
};

struct Verdict {
  Status status = Status::Undecided;
  /// The facts that the proof rests on, or what was tried in vain.
  std::string reason;
  /// When it was decided.
  double seconds = 0;
  /// Of an Unreachable goal: all that its proof needs.
  std::vector<Premise> restsOn;
  /// Of an Undecided goal: together these would make it Unreachable.
  std::vector<Guess> unreachableIf;
  /// Of an Unreachable goal, if the engine was asked to certify its proofs.
  std::shared_ptr<const Invariant> invariant;
};

}  // namespace tecs::ir

#pragma once

#include <map>
#include <optional>

#include "soundness/tester/oracle.h"

namespace tecs::soundness {

/// Something that tecs says and the oracle denies.
struct Complaint {
  /// Such as "false proof". Shrinking keeps it the same.
  std::string kind;
  std::string detail;
};

/// Counts, and CPU seconds by stage.
using Tally = std::map<std::string, double>;

/// Takes a specimen through tecs, giving the engine `seconds`, and compares all that comes out with the twin.
std::optional<Complaint> examine(const Specimen& specimen, Twin twin, double seconds, Tally& tally);

/// Drops statements for as long as tecs earns the same kind of complaint, and updates its detail.
Specimen shrink(Specimen specimen, Complaint& complaint, double seconds);

struct Campaign {
  uint64_t firstSeed = 1;
  uint64_t programs = 100;
  double seconds = 0.1;
};

/// Gives a description of each failure, with its shrunk program. Stops after a few.
std::vector<std::string> run(const Campaign& campaign, Tally& tally);

}  // namespace tecs::soundness

#pragma once

#include "soundness/common/outcome.h"
#include "soundness/single_file/specimen.h"

namespace tecs::soundness {

/// Drops statements for as long as tecs earns the same kind of complaint, and updates its detail.
Specimen shrink(Specimen specimen, Complaint& complaint, double seconds);

struct Campaign {
  uint64_t firstSeed = 1;
  uint64_t programs = 100;
  double seconds = 0.5;
};

/// Describes each failure, with its shrunk program. Stops after a few.
Outcome run(const Campaign& campaign);

}  // namespace tecs::soundness

#pragma once

#include <optional>

#include "soundness/common/outcome.h"
#include "soundness/single_file/oracle.h"

namespace tecs::soundness {

/// Takes a specimen through tecs, with a time limit of `seconds`, and compares all that comes out with the twin.
std::optional<Complaint> examine(const Specimen& specimen, Twin twin, double seconds, Tally& tally);

}  // namespace tecs::soundness

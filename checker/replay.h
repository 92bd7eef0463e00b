#pragma once

#include "glue.h"
#include "shape.h"

namespace checker {

/// Builds the marked copy with the system's compiler in `folder`, runs the scenarios in `out` as they are written, and
/// settles each event that one of them is said to reach. It also refutes a proof whose event one of them reaches.
void checkTests(const Glue& glue, const Scalars& ports, const fs::path& out, const fs::path& folder,
                Certificate& certificate, const Effort& effort);

}  // namespace checker

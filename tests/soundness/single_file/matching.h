#pragma once

#include "coverage/objective.h"
#include "soundness/single_file/examination.h"

namespace tecs::soundness {

/// A probe of tecs's, and the twin's mark that means the same.
struct Match {
  ir::ProbeId probe;
  size_t mark;
  std::string text;
};

/// One for each objective and property. Throws a Complaint if one matches no mark, or has the wrong label.
std::vector<Match> matchProbes(const Specimen& specimen, const project::Operator& op,
                               const coverage::Instrumented& instrumented);

}  // namespace tecs::soundness

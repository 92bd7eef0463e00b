#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "compare/decision.h"
#include "results/results.h"

namespace tecs::certificate {

/// The files of a comparison's certificate, by their paths in its folder. `versions` hold only an operator, its
/// instrumented program and the executable of that. `proofs` has an entry for each output, which may be null.
std::map<std::string, std::string> certificateFor(const compare::Both<results::Results>& versions,
                                                  const compare::Both<std::filesystem::path>& folders,
                                                  const compare::Subject& subject,
                                                  const std::vector<std::shared_ptr<const compare::Proof>>& proofs);

}  // namespace tecs::certificate

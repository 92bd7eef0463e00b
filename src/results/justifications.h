#pragma once

#include <filesystem>

#include "results/results.h"

namespace tecs::results {

/// Those for `op`, and those that name no operator. Throws InputError.
std::vector<Justification> readJustifications(const std::filesystem::path& file, const project::Operator& op);

/// Gives each undecided objective and each cause its fingerprint, attaches the justifications that still apply, and
/// marks the others as stale.
void justify(Results& results, std::vector<Justification> justifications);

}  // namespace tecs::results

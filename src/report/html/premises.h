#pragma once

#include <string>

#include "results/results.h"

/// What proofs rest on, and what tecs had to guess.
namespace tecs::report {

/// The lines below one verdict's reason: its premises and its invariant, or the guesses that it waits for.
std::string premisesOf(const ir::Verdict& verdict);

/// Notices for the top of a page. They link to the section `guesses`.
std::string relianceNotices(const results::Reliance& reliance);
/// Each guess that a verdict waits for, with its flag.
std::string guessesSection(const results::Reliance& reliance);

/// The target, and the role of each memory with its evidence.
std::string environmentSection(const project::Operator& op);

}  // namespace tecs::report

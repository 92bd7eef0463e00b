#pragma once

#include "pipeline/versions.h"

namespace tecs::pipeline {

/// The proofs of a comparison that stand under no guess.
struct ComparisonProofs {
  /// What they speak of, if that is not what the search ran on.
  std::unique_ptr<const Versions> withoutGuesses;
  /// By output. A proof is null unless its verdict is Unreachable.
  std::vector<std::shared_ptr<const compare::Proof>> proofs;
  std::vector<ir::Verdict> verdicts;
};

/// Turns a decision into verdicts. As in confirmProofs(), each proof is made again without the guesses on memories, and
/// for each other target that the user may have. One that does not stand leaves its output undecided, with the guesses
/// that it needs.
ComparisonProofs confirmComparison(const Versions& versions, const compare::Decision& decision,
                                   const std::vector<std::string>& assumptions, compare::Effort effort);

}  // namespace tecs::pipeline

#pragma once

#include "pairs.h"

namespace checker {

/// What `tecs compare --certify` has written.
struct Comparison {
  /// How a memory of the new version follows from one of the old.
  struct Tie {
    /// The numbers of their TECS_NAMEs.
    Both<int> names{};
    /// The offset plus the old value, or minus it. A table replaces that, and its last entry stands for all others.
    bool negates = false;
    uint64_t offset = 0;
    std::vector<Both<uint64_t>> table;
    /// It holds only while this memory of the old version has this value.
    std::optional<std::pair<int, uint64_t>> guard;
    Invariant invariant;
  };

  /// One induction. Each of its parts takes the others for granted in earlier cycles.
  struct Proof {
    /// By index into the events of `results`.
    std::map<size_t, Invariant> outputs;
    std::vector<Tie> ties;
    Invariant newErrors;
    std::set<Error> oldErrors;
  };

  Both<fs::path> folders;
  /// These hold the marked copies, and no claim.
  Both<Certificate> versions;
  /// Its events are the decided outputs, after the one that every certificate starts with.
  Certificate results;
  /// By event: the texts of the assumptions that its proof lists, and the witnesses of a difference.
  std::map<size_t, std::set<std::string>> assumptions;
  std::map<size_t, Both<std::string>> witnesses;
  /// As scenarios spell them. The outputs are by their names in the report.
  std::vector<Both<std::string>> inputs;
  std::map<std::string, Both<std::string>> outputs;
  std::vector<Tie> calibrations;
  /// Scalars of outputs that the caller may set, to the same value in both versions.
  std::vector<Tie> presetOutputs;
  std::vector<Proof> proofs;
  double tolerance = 0;

  /// Whether `out` holds the results of a comparison.
  static bool isIn(const fs::path& out);
  /// `code` has the folders of both versions, or of one. Then the other is where the report says.
  void read(const std::vector<fs::path>& code, const fs::path& out);
};

}  // namespace checker

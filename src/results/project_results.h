#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "results/reliance.h"
#include "results/shard.h"
#include "results/tally.h"

namespace tecs::results {

/// A cause of dead logic that is neither defensive code nor justified.
struct CauseSummary {
  std::string text;
  /// Such as `Pump.c:41`.
  std::string place;
  size_t objectives = 0;
};

/// What a project's report keeps of one operator's.
struct OperatorSummary {
  enum class State : uint8_t { NotRun, Done, Refused, Failed };

  /// The C name, and the name of its folder of results.
  std::string root;
  std::string modelName;
  State state = State::NotRun;
  /// Why it was refused, or how tecs failed.
  std::string error;
  /// The results are those of an earlier run.
  bool reused = false;
  bool interrupted = false;
  Tally tally;
  std::map<std::string, Tally> criteria;
  size_t tests = 0;
  size_t cycles = 0;
  size_t findings = 0;
  size_t violated = 0;
  size_t undecidedProperties = 0;
  Reliance reliance;
  /// The results come from a tecs that did not tell guesses from evidence, so its proofs have to be made again.
  bool mayRestOnGuesses = false;
  double seconds = 0;
  /// A hash of all the files that it was made from.
  std::string code;
  /// Its largest few.
  std::vector<CauseSummary> causes;

  size_t open() const { return tally.undecided + undecidedProperties; }
  /// Those of them that more time could decide. The others wait for the user to confirm a guess.
  size_t openToSearch() const {
    return open() - std::min(open(), reliance.guessedObjectives + reliance.guessedProperties);
  }
};

struct ProjectResults {
  std::vector<OperatorSummary> operators;
  /// Of a run on a part of the operators; of a merge, those that it holds.
  std::vector<Shard> shards;
  /// Read from the report of a single operator.
  bool ofOneOperator = false;
  double seconds = 0;

  /// The sums over all operators.
  OperatorSummary total() const;
  /// The largest of all operators. A cause in an operator that others call is given once, with the root for which it
  /// is largest.
  std::vector<std::pair<const OperatorSummary*, CauseSummary>> largestCauses(size_t most) const;
  size_t count(OperatorSummary::State state) const;
  /// The operators whose results may rest on guesses.
  size_t countOutdated() const;
  std::string sentenceOnOutdated() const;
  /// Such as `2/4`.
  std::vector<std::string> missingShards() const;
};

/// Reads `folder`/report.json. That of a single operator gives a project of one. Throws InputError.
ProjectResults readReport(const std::filesystem::path& folder);

/// The report.json of a project, which readReport() reads back.
std::string projectJson(const ProjectResults& project);

}  // namespace tecs::results

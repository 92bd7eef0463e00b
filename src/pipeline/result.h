#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "coverage/criterion.h"
#include "environment/environment.h"
#include "ir/verdict.h"
#include "pipeline/exit_status.h"
#include "pipeline/place.h"
#include "results/changes.h"
#include "results/record.h"
#include "results/reliance.h"
#include "results/review.h"
#include "results/tally.h"

namespace tecs {

namespace ir {
struct Test;
}
namespace results {
struct Results;
}

/// A finished run on one operator. Its files have been checked on the user's C, and written.
struct Result {
  /// What one port holds.
  struct Value {
    /// As a scenario spells it, such as `(1.5,true)`.
    std::string text;
    /// One for each scalar, in order. Signed integers are sign-extended, and reals are their IEEE bits.
    std::vector<uint64_t> bits;
    /// The same as numbers. An integer of more than 53 bits is rounded.
    std::vector<double> numbers;
  };

  /// An input sequence from the initial state. forEachCycle() gives its values.
  struct Test {
    /// Relative to `out`. Of a test of the user's: its file, or its name in a .stp.
    std::string file;
    /// The user's suite that holds it. Empty if this run wrote it.
    std::string suite;
    uint64_t cycles = 0;
    /// Those that it changes before its first cycle, by the names that --calibrate uses.
    std::map<std::string, Value> calibrations;
    /// For tecs's own use.
    std::shared_ptr<const ir::Test> steps;
  };

  struct Objective {
    std::string id;
    coverage::Criterion criterion = coverage::Criterion::Branch;
    std::string text;
    /// The C function that holds it.
    std::string function;
    Place place;
    /// Reached means covered.
    ir::Verdict verdict;
    /// Of a covered one: the first of `tests` that covers it, and the cycle there, counted from 1.
    std::optional<size_t> test;
    uint64_t cycle = 0;
    /// Of an undecided one: what a justification has to quote.
    std::string fingerprint;
    /// It in the model's words.
    std::string label;
  };

  /// One reason why logic is dead.
  struct Cause {
    std::string id;
    /// Such as `state` or `argument`.
    std::string kind;
    /// Such code is dead in most programs, and is rarely a mistake.
    bool isDefensive = false;
    std::string text;
    /// Sentences on the states that are never entered, and on the outputs that are stuck.
    std::vector<std::string> effects;
    Place place;
    /// Indexes into Result::objectives.
    std::vector<size_t> objectives;
    /// What a justification has to quote, and whether one answers it.
    std::string fingerprint;
    bool isJustified = false;
  };

  struct Property {
    std::string text;
    /// Of one that stands in the code.
    Place place;
    /// On its violation: Reached means violated, and Unreachable means proved.
    ir::Verdict verdict;
    /// Of a violated one.
    std::optional<Test> witness;
    /// It is proved only because its condition never arises.
    bool vacuous = false;
    /// The id of the requirement that it states, if any.
    std::string requirement;
  };

  struct Requirement {
    std::string id;
    std::string text;
    /// As in report.json: `proved`, `violated`, `undecided`, `passed` or `unchecked`.
    std::string status;
    bool vacuous = false;
    /// A test makes its condition arise.
    bool exercised = false;
    /// The ways and edges that have neither a test nor a proof that there is none.
    size_t openSituations = 0;
    std::optional<Test> witness;
    /// Indexes into `tests`, and into `objectives` for all that those tests meet.
    std::vector<size_t> tests;
    std::vector<size_t> objectives;
  };

  /// A line on which a run-time error of one kind could happen. It is Unreachable if that is impossible.
  struct ErrorPlace {
    std::string kind;
    Place place;
    ir::Verdict verdict;
  };

  struct Goal {
    std::string text;
    ir::Verdict verdict;
    /// Of one that is reached: its index in `tests`, and the cycle there, counted from 1.
    std::optional<size_t> test;
    uint64_t cycle = 0;
  };

  /// A run-time error.
  struct Finding {
    /// Such as `division-by-zero`.
    std::string kind;
    Place place;
    /// Its last cycle commits the error.
    Test witness;
    /// By a sanitizer build of the user's C.
    bool confirmed = false;
    /// An assumption that rules the witness out. It may be empty.
    std::string suggestion;
  };

  /// Ports go by the names that assumptions and properties use.
  struct Cycle {
    std::map<std::string, Value> inputs;
    /// The expected values. Empty in a cycle that commits a run-time error.
    std::map<std::string, Value> outputs;
  };

  Result(std::shared_ptr<const results::Results> finished, std::filesystem::path folder, ExitStatus ending);

  /// Runs one of this result's tests or witnesses again, so that a long one takes no memory.
  void forEachCycle(const Test& test, const std::function<void(const Cycle&)>& visit) const;

  ExitStatus status = ExitStatus::Done;
  /// Where the files are. It lies inside Settings::out if that holds results which this command may not replace.
  std::filesystem::path out;
  std::string root;
  std::string modelName;
  double seconds = 0;
  bool interrupted = false;
  /// Only the user's tests ran, and none was generated.
  bool isReplay = false;

  results::Tally tally;
  /// By the name of each criterion that has objectives.
  std::map<std::string, results::Tally> criteria;
  std::vector<Objective> objectives;
  /// The one with the most objectives first.
  std::vector<Cause> causes;
  std::vector<Property> properties;
  std::vector<Requirement> requirements;
  std::vector<Goal> goals;
  /// Only with Settings::proveErrors.
  std::optional<std::vector<ErrorPlace>> errors;
  /// Indexes of the objectives that are not unreachable, and that no requirement's test meets.
  std::vector<size_t> untraced;
  /// The gravest first.
  std::vector<Finding> findings;
  /// The user's come first.
  std::vector<Test> tests;
  /// What became of each test of the user's.
  std::vector<results::RecordResult> records;
  /// How many objectives each of the user's suites is the first to cover. The generated tests are under "".
  std::map<std::string, size_t> coveredBySuite;
  /// Of a run that extends a suite of tecs: the objectives that are new, gone or changed since.
  std::optional<results::Changes> changes;
  std::vector<results::Justification> justifications;
  /// The sum of what the verdicts rest on and wait for.
  results::Reliance reliance;
  /// The role of each memory.
  environment::Environment environment;
  /// What tecs supplied or guessed, for the user to read.
  std::vector<std::string> notes;
  /// Of Engine::Paths.
  std::optional<uint64_t> pathsExplored;
  bool allPathsExplored = false;

  /// For tecs's own use.
  std::shared_ptr<const results::Results> details;
};

}  // namespace tecs

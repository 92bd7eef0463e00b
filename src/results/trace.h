#pragma once

#include <set>
#include <string_view>
#include <vector>

#include "ir/program.h"
#include "ir/verdict.h"

namespace tecs::results {

struct Results;

struct SituationResult : ir::Verdict {
  /// Of one that is met: its test in Results::tests, and the cycle there, counted from 1.
  uint32_t test = ir::kNone;
  uint64_t cycle = 0;
  /// Of the edge of a deadline that no test meets: the most cycles that a test waits for the response. Unless it is 0,
  /// `test` and `cycle` say where that wait ends.
  uint32_t longestWait = 0;
};

/// Leads from each requirement to its tests, and on to the code. All numbers are indexes into the lists of Results.
struct Trace {
  struct Row {
    std::vector<uint32_t> tests;
    /// All that those tests meet.
    std::set<uint32_t> objectives;
  };

  /// One for each of Instrumented::requirements.
  std::vector<Row> rows;
  /// The objectives that are not unreachable, and that no requirement's test meets.
  std::vector<uint32_t> untraced;
};

/// Where a requirement stands, from its properties and its situations.
struct Standing {
  /// It has a property or an observer.
  bool isChecked = false;
  /// On its violation, as for a property.
  ir::Status status = ir::Status::Undecided;
  bool isVacuous = false;
  /// A test makes its condition arise.
  bool isExercised = false;
  /// The first of its properties that has its status. It has the witness, or says what was tried.
  uint32_t property = ir::kNone;
  std::vector<uint32_t> situations;
  size_t metSituations = 0;
  size_t impossibleSituations = 0;
  /// `proved`, `violated`, `undecided` or `unchecked`. Where only the user's tests ran, one that they keep has `passed`
  /// if they exercise it.
  std::string_view word;
};

Standing standingOf(const Results& results, uint32_t requirement);
/// Whether a property is proved only because its condition never arises.
bool isVacuous(const Results& results, uint32_t property);
/// A Trigger is of interest only as the evidence that a proof is vacuous.
bool isReported(const Results& results, uint32_t situation);

}  // namespace tecs::results

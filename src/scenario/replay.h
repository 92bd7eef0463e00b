#pragma once

#include <filesystem>
#include <set>

#include "concrete/runner.h"
#include "coverage/objective.h"
#include "results/record.h"
#include "scenario/suite.h"
#include "support/deadline.h"

namespace tecs::scenario {

struct Tolerance {
  double amount = 0;
  bool relative = false;
};

/// What a check expects of one scalar, after each of a range of cycles, counted from 1.
struct Expectation {
  ir::Address address = 0;
  ir::Scalar scalar = ir::Scalar::I32;
  bool isBool = false;
  ir::Word value = 0;
  Tolerance tolerance;
  uint64_t firstCycle = 0;
  uint64_t lastCycle = 0;

  bool isMetBy(ir::Word actual) const;
};

/// Puts the actual value in place of an expected one, in the decoded text of a file.
struct Correction {
  std::filesystem::path file;
  size_t offset = 0;
  size_t length = 0;
  std::string text;
};

struct Replayed {
  Record record;
  results::RecordResult verdict;
  /// The cycles that count for coverage: those that completed, up to the first input outside its type.
  ir::Test test;
  /// Every cycle that was started.
  ir::Test whole;
  /// How the last of those ended.
  concrete::CycleResult ending;
  std::vector<Expectation> expectations;
  std::vector<Correction> corrections;
  std::set<std::filesystem::path> filesRead;
  std::vector<std::string> notes;
};

/// Runs every test, and judges its checks and `properties`. A test that cannot be read to its end has an `error` in
/// its verdict. Files that run no cycle and check nothing are no tests, and a .csv that repeats its .sss counts once.
std::vector<Replayed> replaySuite(const Suite& suite, concrete::Runner& runner,
                                  std::span<const coverage::Property> properties, const Deadline& deadline);

/// Throws InputError with the first `error` among `tests`, if there is one.
void requireReadable(std::span<const Replayed> tests);

}  // namespace tecs::scenario

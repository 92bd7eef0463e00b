#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>

#include "compare/product_circuit.h"
#include "ir/verdict.h"
#include "support/deadline.h"

namespace tecs::compare {

struct Effort {
  Deadline deadline;
  uint32_t maxCycles = 100'000;
  unsigned jobs = 1;
  uint64_t seed = 1;
  bool certify = false;
  /// Tests of the product to start from.
  std::vector<ir::Test> seeds;
  /// By output: whether to leave it alone. Empty if all are wanted.
  std::vector<bool> skipped;
  /// Each round gets more work than the last.
  unsigned mostRounds = UINT32_MAX;
  std::function<void(size_t differing, size_t same, size_t open)> onProgress;
};

/// One induction on a product with ties. It speaks of the runs in which the old version commits no run-time error.
struct Proof {
  std::shared_ptr<const Product> product;
  /// By probe. All ties are proved, and so are some outputs.
  std::vector<ir::Verdict> verdicts;
  /// Those that Product::newErrors() stands for.
  std::set<ir::Fault> errors;

  /// The errors of the new version that it takes to be absent.
  std::set<ir::Fault> openErrors() const;
  /// The assumptions that it needs for an output.
  std::set<std::string> assumptionsFor(size_t output) const;
};

struct OutputVerdict {
  /// If it differs: a test of the product, in whose last cycle it does.
  std::optional<ir::Test> witness;
  /// Else, if it is the same unless the new version commits one of the proof's open errors.
  std::shared_ptr<const Proof> proof;
  /// Else, the new version's memories behind it for which no tie was proved.
  std::vector<std::string> untied;
};

struct Decision {
  /// It has no ties. All tests and errors here are its own.
  std::shared_ptr<const Product> product;
  std::vector<OutputVerdict> outputs;
  /// Errors that the new version commits in a run in which the old one commits none.
  std::map<ir::Fault, ir::Test> newErrors;
  /// Errors of the old version that the search has met on its way. Such runs are not compared any further.
  std::set<ir::Fault> oldErrors;
  /// By index into the new version's asserts: a witness of each that fails alone, and those that may or may not.
  std::map<size_t, ir::Test> failedAsserts;
  std::set<size_t> openAsserts;
  std::vector<ir::Test> tests;
};

/// `subject` must outlive the result. Throws InputError where engine::runGoalDirected() would.
Decision decide(const Subject& subject, const Effort& effort);

}  // namespace tecs::compare

#pragma once

#include <functional>
#include <optional>

#include "concrete/runner.h"
#include "mutation/mutant.h"

namespace tecs::mutation {

/// All mutants in one program, each behind a switch, so that none is compiled on its own (Untch, Offutt and
/// Harrold, "Mutation Analysis Using Mutant Schemata", ISSTA 1993).
class Schema {
 public:
  /// `mutants` must outlive this.
  explicit Schema(const Mutants& mutants);
  Schema(const Schema&) = delete;
  Schema& operator=(const Schema&) = delete;

 private:
  friend class Trial;

  /// The original, in which probe N is hit wherever mutant N may act otherwise.
  ir::Program traced_;
  ir::Program switched_;
  /// Mutant N acts while this cell holds N + 1.
  std::vector<ir::Address> switches_;
  std::shared_ptr<const concrete::Executable> tracedCode_;
  std::shared_ptr<const concrete::Executable> switchedCode_;
};

/// Whether a check of a test fails on this memory after that cycle, counted from 1. If empty, the test checks
/// every output in every cycle.
using Checks = std::function<bool(uint64_t cycle, std::span<const ir::Word> memory)>;

/// What the original does in a test, as far as its cycles complete.
struct Trace {
  /// A hash for each cycle.
  std::vector<uint64_t> outputs;
  /// By mutant. One that is not touched cannot be killed by the test.
  std::vector<bool> touched;
};

struct Kill {
  /// Counted from 1.
  uint64_t cycle = 0;
  /// By a run-time error or an endless loop, rather than by an output.
  bool crashed = false;
};

/// Runs tests on mutants. One for each thread.
class Trial {
 public:
  explicit Trial(const Schema& schema);

  Trace trace(const ir::Test& test);
  std::optional<Kill> run(size_t mutant, const ir::Test& test, const Trace& trace, const Checks& checks = {});
  /// Takes out of `cells` those in which the mutant ever differs from the original after a cycle of the test.
  void keepAgreeing(size_t mutant, const ir::Test& test, std::vector<ir::Address>& cells);

 private:
  void start(size_t mutant);
  uint64_t hashOfOutputs(const concrete::Runner& runner) const;

  const Schema& schema_;
  concrete::Runner original_;
  concrete::Runner mutant_;
  std::vector<std::pair<ir::Address, ir::Scalar>> outputs_;
};

/// The cells that tests check.
std::vector<std::pair<ir::Address, ir::TypeId>> checkedCells(const ir::Program& program);
/// Whether the two have other bits.
ir::ExprId differ(ir::Builder& build, ir::ExprId a, ir::ExprId b);
/// Assumptions bind the original. Whatever a mutant makes of them, it runs on.
void dropAssumptions(ir::Body& body);

}  // namespace tecs::mutation

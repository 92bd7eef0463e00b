#pragma once

#include "concrete/runner.h"
#include "engine/engine.h"

namespace tecs::paths {

/// Runs the tests that some method proposes, and makes an Outcome of what they reach. It proves nothing.
class Collector {
 public:
  explicit Collector(const engine::Task& task);

  /// Keeps the cycles of `test` that complete. False if some did not.
  bool add(const ir::Test& test);
  /// `account` is the reason given for all that is left undecided.
  engine::Outcome finish(const std::string& account);

 private:
  /// Whether the last cycle, which ends `prefix`, reached something new.
  bool noteHits(const ir::Test& prefix);

  const engine::Task& task_;
  Stopwatch clock_;
  concrete::Runner runner_;
  enum class Wanted : uint8_t { No, Goal, Violation };
  std::vector<Wanted> wanted_;
  engine::Progress progress_;
  engine::Outcome outcome_;
};

/// Builds a Test from the values of inputs, and leaves out those that do not change.
class TestBuilder {
 public:
  explicit TestBuilder(const ir::Program& program);

  const ir::Type& typeOf(ir::Address input) const { return *types_[input]; }
  void startCycle() { test_.steps.emplace_back(); }
  void set(ir::Address input, ir::Word value);
  /// Leaves the builder as new.
  ir::Test take();

 private:
  std::vector<const ir::Type*> types_;
  std::vector<ir::Word> values_;
  ir::Test test_;
};

}  // namespace tecs::paths

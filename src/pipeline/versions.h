#pragma once

#include "compare/decision.h"
#include "coverage/objective.h"

namespace tecs::pipeline {

/// Two operators, made ready to be compared.
class Versions {
 public:
  /// Under Guesses::Dropped, each memory has the freedom that its environment gives it in proofs, and each version
  /// has its own results of stubs.
  enum class Guesses : uint8_t { Kept, Dropped };

  /// The operators must outlive this. An assumption may name the inputs of either, but not of both.
  Versions(const compare::Both<const project::Operator*>& ops, const std::vector<std::string>& assumptions,
           double tolerance, Guesses guesses);
  Versions(const Versions&) = delete;
  Versions& operator=(const Versions&) = delete;

  const project::Operator& op(compare::Side side) const { return *ops_[side]; }
  const coverage::Instrumented& instrumented(compare::Side side) const { return instrumented_[side]; }
  const compare::Subject& subject() const { return subject_; }
  /// False if only one version's proofs take its start-up for a cycle, so that the two cannot run in step.
  bool runInStep() const { return runInStep_; }
  /// Indexes into Pairing::inputs. The versions may call a stub in different ways, so that they get the same results
  /// from it is a guess.
  std::set<size_t> resultsOfStubs() const;
  /// Whether it makes a difference to drop them.
  bool hasGuesses() const;

 private:
  void dropGuesses();
  void presetOutputs(compare::Both<environment::Environment>& environments, bool startsInACycle);
  bool pairCalibration(const environment::Memory& memory);

  compare::Both<const project::Operator*> ops_;
  compare::Both<coverage::Instrumented> instrumented_;
  compare::Both<ir::Program> withoutGuesses_;
  compare::Subject subject_;
  bool runInStep_ = true;
};

}  // namespace tecs::pipeline

#pragma once

#include "causes/grouping.h"
#include "coverage/labels/wording.h"

namespace tecs::causes {

/// Says why a group is dead. Each sentence repeats a proof, or says what stands in the code, or says what the values
/// that were followed show. None rests on how the objectives were grouped.
class Sentences {
 public:
  Sentences(const results::Results& results, const DeadCode& dead, const Evidence& evidence,
            coverage::Wording& wording);

  /// With its kind, its text, its place, its objectives, and the states that are never active.
  results::Cause causeFor(const Group& group);
  /// That an output is stuck, or never has some values. Empty if neither is known.
  std::string onOutput(const ir::Port& port, ir::Address cell);

 private:
  bool sayOrigin(const Origin& origin, results::Cause& cause);
  bool sayMemory(ir::Address cell, results::Cause& cause);
  bool sayState(const Group& group, results::Cause& cause) const;
  void sayProof(const Group& group, results::Cause& cause);
  void sayProofWithConstant(const Group& group, const Origin& origin, results::Cause& cause);
  std::string onBranch(const coverage::Objective& objective);
  std::string onState(const coverage::Objective& objective) const;
  std::string nameOf(ir::Address cell);
  std::string pathOf(ir::Address cell);
  std::string listOf(const ir::Type& type, const std::vector<ir::Word>& values);
  const ir::Type& typeOf(ir::Address cell) const;

  const results::Results& results_;
  const ir::Program& program_ = results_.program();
  const std::vector<coverage::Objective>& objectives_ = results_.instrumented->objectives;
  const DeadCode& dead_;
  const Evidence& evidence_;
  coverage::Wording& wording_;
  /// How many memories each assignment writes.
  std::unordered_map<const ir::Stmt*, size_t> written_;
};

}  // namespace tecs::causes

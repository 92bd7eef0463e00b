#pragma once

#include "causes/dead_code.h"
#include "causes/evidence.h"

namespace tecs::causes {

/// Thrown where the values cannot be followed: through a pointer that may be anything, or for lack of time.
struct LostTrack : std::exception {};

/// The values of expressions, at one point of the code.
class Evaluator {
 public:
  Evaluator(const results::Results& results, const DeadCode& dead, Evidence& evidence);

  Store store;
  /// By cell: it lasts from cycle to cycle, and something outside the cycle may write it.
  std::vector<bool> isMemory;
  std::vector<bool> isFree;
  /// The blame of getting to this point, and of getting into its function.
  Blame path = kPossible;
  Blame entry = kPossible;
  /// Inside a loop, arithmetic may give anything, so that the loop settles in a few turns.
  unsigned loops = 0;
  /// Whether dead code is followed too.
  bool followsDeadCode = false;

  Value valueOf(ir::ExprId id);
  Truth truthOf(Value value) const { return sets_.truthOf(value.set == kNoValue ? kAnyValue : value.set); }
  /// The first cells of all that a place may be.
  std::vector<ir::Address> cellsOf(ir::ExprId place);
  Value load(const std::vector<ir::Address>& cells, uint32_t offset);
  void assign(const std::vector<ir::Address>& cells, uint32_t offset, Value value);

  /// Keeps of each scalar in a condition only the values with which it has this outcome.
  void narrow(ir::ExprId condition, bool outcome, const Origin& test);
  void narrow(ir::ExprId subject, const std::vector<ir::Word>& values, bool areKept, const Origin& test);

  /// Records why an objective is not met here.
  void note(uint32_t objective, Blame blame);

 private:
  OriginId originOf(ir::Address memory);
  Value compute(const ir::Expr& expr);
  Value junction(const ir::Expr& expr, bool isAnd);
  Value arithmetic(const ir::Expr& expr);
  Value pointer(const ir::Expr& expr);
  std::vector<ir::Pointer> targetsOf(ir::ExprId pointer);
  /// Those from `least` up to but without `end`.
  std::vector<int64_t> indexesOf(ir::ExprId index, int64_t least, int64_t end);

  const ir::Program& program_;
  const DeadCode& dead_;
  Evidence& evidence_;
  ValueSets& sets_ = evidence_.sets;
  std::vector<OriginId> memoryOrigins_;
  /// By expression.
  std::vector<bool> hasDeadOutcome_;
};

}  // namespace tecs::causes

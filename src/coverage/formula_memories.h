#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "ir/builder.h"

namespace tecs::coverage {

/// What formulas remember from one cycle to the next. All that ask the same share one memory, so no proof has to find
/// out that two are equal. A `name` is what the reason of a proof calls the memory.
class FormulaMemories {
 public:
  explicit FormulaMemories(ir::Builder& build) : build_(build) {}

  /// True once `cycles` cycles, one or more, have passed.
  ir::ExprId hasPassed(unsigned cycles);
  /// The place that holds what a place, or a value, was in the cycle before. It starts as zero.
  ir::ExprId previous(ir::ExprId now, ir::TypeId type, const std::string& name);
  /// True from a cycle with `begins`, for as long as `lasts` is in the cycles after it.
  ir::ExprId since(ir::ExprId lasts, ir::ExprId begins, const std::string& name);
  /// See Formula::Kind.
  ir::ExprId lasted(ir::ExprId condition, uint32_t most, const std::string& name);
  ir::ExprId waited(ir::ExprId condition, ir::ExprId response, uint32_t most, const std::string& name);

  /// What must run at the very end of each cycle.
  ir::Body updates() const { return {updates_.rbegin(), updates_.rend()}; }

 private:
  enum class Use : uint8_t { Previous, Since, Lasted, Waited };
  using Key = std::array<uint64_t, 7>;

  /// The same number for expressions that are built alike.
  uint64_t shapeOf(ir::ExprId id);
  /// Gives its place, and whether it is new and so still needs its update.
  std::pair<ir::ExprId, bool> memoryFor(Use use, ir::ExprId first, ir::ExprId second, uint32_t most, ir::TypeId type,
                                        const std::string& name);
  ir::TypeId flagType() { return build_.typeFor(ir::Scalar::I32, ir::TypeKind::Bool); }
  ir::Stmt counting(ir::ExprId counter, ir::ExprId goesOn, uint32_t most);

  ir::Builder& build_;
  std::map<ir::ExprId, uint64_t> shapeOfExpr_;
  std::map<Key, uint64_t> shapes_;
  std::map<Key, ir::ExprId> places_;
  std::vector<ir::ExprId> passed_;
  /// Each reads the old values of memories that were made before its own, so they run in reverse.
  ir::Body updates_;
};

}  // namespace tecs::coverage

#pragma once

#include <optional>

#include "coverage/formula.h"
#include "coverage/instrumenter.h"

namespace tecs::coverage {

/// Turns formulas into expressions that can never fault. Integers are computed in 64 bits, and
/// dividing one by zero gives zero. Throws FormulaError.
class FormulaCompiler {
 public:
  explicit FormulaCompiler(Instrumenter& in) : in_(in), build_(in.build) {}

  /// An assumption is evaluated before the cycle, so it sees outputs and states only through pre().
  ir::ExprId compile(const Formula& formula, bool isAssumption);
  /// What must run at the very end of each cycle, for pre() to remember.
  const ir::Body& updates() const { return updates_; }

 private:
  struct Value {
    ir::ExprId expr = ir::kNone;
    /// Of a place, which `expr` then is.
    ir::TypeId type = ir::kNone;
    /// If it is a machine's state.
    uint32_t machine = ir::kNone;
  };

  ir::ExprId forEveryIndex(const Formula& formula);
  Value value(const Formula& formula, const Value* beside = nullptr);
  ir::ExprId scalar(const Value& value, const Formula& source);
  ir::ExprId truth(const Formula& formula);
  Value name(const Formula& formula, const Value* beside);
  std::optional<Value> constantNamed(const std::string& name, const Value* beside, std::vector<std::string>& known);
  Value part(const Formula& formula);
  Value call(const Formula& formula);
  Value previous(const Formula& formula);
  ir::ExprId binary(const Formula& formula);
  ir::ExprId arithmetic(const Formula& formula, ir::ExprId a, ir::ExprId b);
  void balance(ir::ExprId& a, ir::ExprId& b);
  /// True once `cycles` cycles have passed.
  ir::ExprId hasPassed(unsigned cycles);

  Instrumenter& in_;
  ir::Builder& build_;
  bool seesResults_ = false;
  unsigned preDepth_ = 0;
  unsigned deepestPre_ = 0;
  /// The current value of each level of [*], and the length found for it.
  std::vector<uint32_t> indexes_;
  std::vector<uint32_t> lengths_;
  std::vector<ir::ExprId> passed_;
  ir::Body updates_;
};

}  // namespace tecs::coverage

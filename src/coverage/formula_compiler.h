#pragma once

#include <functional>
#include <optional>

#include "coverage/formula.h"
#include "coverage/formula_memories.h"
#include "coverage/instrumenter.h"

namespace tecs::coverage {

/// Turns formulas into expressions that can never fault. Integers are computed in 64 bits, and
/// dividing one by zero gives zero. Throws FormulaError.
class FormulaCompiler {
 public:
  enum class Use : uint8_t {
    Assumption,  ///< It is evaluated before the cycle, so it sees outputs and states only through pre().
    Property,
    Goal,  ///< Unlike the others, it is false while a pre() has no value.
  };

  explicit FormulaCompiler(Instrumenter& in) : in_(in), build_(in.build), memories_(in.build) {}

  ir::ExprId compile(const Formula& formula, Use use);
  /// True after a cycle, other than the first `idleCycles`, in which the formula is true for some index of its [*].
  ir::ExprId arises(const Formula& formula, unsigned idleCycles);
  /// The cells of a Waited, one for each index of its [*].
  std::vector<ir::Address> countersOf(const Formula& waited);
  /// What must run at the very end of each cycle, for the formulas to remember.
  ir::Body updates() const { return memories_.updates(); }

 private:
  struct Value {
    ir::ExprId expr = ir::kNone;
    /// Of a place, which `expr` then is.
    ir::TypeId type = ir::kNone;
    /// If it is a machine's state.
    uint32_t machine = ir::kNone;
  };

  /// Calls `visit` once for each index of the [*] that it compiles.
  void forEachIndex(const std::function<void()>& visit);
  /// Joins its instances for all indexes by And or by Or.
  ir::ExprId overIndexes(const Formula& formula, ir::Op join);
  ir::ExprId after(unsigned cycles, ir::ExprId condition);
  /// False while a pre() in it has no value.
  ir::ExprId knownTruth(const Formula& formula);
  Value value(const Formula& formula, const Value* beside = nullptr);
  ir::ExprId scalar(const Value& value, const Formula& source);
  ir::ExprId truth(const Formula& formula);
  Value name(const Formula& formula, const Value* beside);
  std::optional<Value> constantNamed(const Formula& formula, const Value* beside, std::vector<std::string>& known);
  bool namesAConstant(const Formula& formula) const;
  Value part(const Formula& formula);
  Value call(const Formula& formula);
  ir::ExprId temporal(const Formula& formula);
  ir::ExprId counter(const Formula& formula);
  Value previous(const Formula& formula);
  ir::ExprId binary(const Formula& formula);
  ir::ExprId arithmetic(const Formula& formula, ir::ExprId a, ir::ExprId b);
  void balance(ir::ExprId& a, ir::ExprId& b);

  Instrumenter& in_;
  ir::Builder& build_;
  FormulaMemories memories_;
  bool seesResults_ = false;
  unsigned preDepth_ = 0;
  /// The current value of each level of [*], and the length found for it.
  std::vector<uint32_t> indexes_;
  std::vector<uint32_t> lengths_;
};

}  // namespace tecs::coverage

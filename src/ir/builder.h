#pragma once

#include "ir/program.h"

namespace tecs::ir {

/// Adds expressions and made-up variables to a program.
class Builder {
 public:
  explicit Builder(Program& program) : program_(program) {}

  Program& program() const { return program_; }
  /// By value, since adding an expression moves them all.
  Expr operator[](ExprId id) const { return program_.exprs[id]; }

  /// The plain type of that kind, added if there is none.
  TypeId typeFor(Scalar scalar, TypeKind kind);
  TypeId typeFor(Scalar scalar);
  /// A place in a new variable.
  ExprId temporary(TypeId type, FunctionId function, Storage storage = Storage::Automatic);
  ExprId variable(VariableId id);
  /// The place of any cell, as a value of `type`.
  ExprId cell(Address address, TypeId type);
  ExprId member(ExprId place, uint32_t offset, TypeId type);

  ExprId load(ExprId place);
  ExprId constant(Scalar scalar, Word value, TypeId type = kNone);
  ExprId truth(bool value) { return constant(Scalar::I32, value ? 1 : 0); }
  /// Folds constants, unless the conversion is a fault.
  ExprId convert(ExprId value, Scalar to, const Location& location = {});
  /// The result has the type of `a`, or is an int if the operator is a comparison or logic.
  ExprId apply(Op op, ExprId a, ExprId b = kNone, const Location& location = {});
  ExprId select(ExprId condition, ExprId then, ExprId otherwise);
  ExprId equals(ExprId value, Word constant);
  /// These two take kNone for "no operand yet".
  ExprId both(ExprId a, ExprId b) { return a == kNone ? b : b == kNone ? a : apply(Op::And, a, b); }
  ExprId either(ExprId a, ExprId b) { return a == kNone ? b : b == kNone ? a : apply(Op::Or, a, b); }

  /// Converts `value` to the place's type.
  Stmt assign(ExprId place, ExprId value);

 private:
  Program& program_;
};

Stmt makeIf(ExprId condition, Body then, Body otherwise = {});
Stmt makeProbe(ProbeId probe, ExprId condition = kNone);

/// Past conversions between integers.
ExprId withoutConversions(const Program& program, ExprId id);
/// Whether it is 0 or 1 by its type or by its operator. For `&`, `|` and `^` that depends on the operands.
bool isBoolean(const Program& program, const Expr& expr);

/// Calls `visit` on each statement, outer ones first.
template <class BodyType, class Visit>
void forEachStmt(BodyType& body, Visit&& visit) {
  for (auto& stmt : body) {
    visit(stmt);
    for (auto& arm : stmt.arms) forEachStmt(arm.body, visit);
  }
}

}  // namespace tecs::ir

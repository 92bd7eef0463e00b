#include "concrete/fixed_pointers.h"

#include <utility>

#include "ir/builder.h"

namespace tecs::concrete {

using ir::Op;

FixedPointers::FixedPointers(const ir::Program& program)
    : program_(program), arguments_(program.variables.size()), values_(program.variables.size()) {
  std::vector<ir::ExprId> written;
  for (const ir::Function& function : program.functions) {
    ir::forEachStmt(function.body, [&](const ir::Stmt& stmt) {
      if (stmt.place != ir::kNone) written.push_back(stmt.place);
      for (size_t i = 0; i < stmt.arguments.size(); ++i)
        arguments_[program.functions[stmt.id].parameters[i]].push_back(stmt.arguments[i]);
    });
  }
  for (const ir::Expr& expr : program.exprs) {
    if (expr.op == Op::AddressOf) written.push_back(expr.a);
  }
  for (ir::ExprId place : written) {
    while (program.exprs[place].op == Op::Member || program.exprs[place].op == Op::Element)
      place = program.exprs[place].a;
    if (program.exprs[place].op == Op::Variable) arguments_[program.exprs[place].value].clear();
  }
}

std::optional<ir::Pointer> FixedPointers::ofParameter(ir::VariableId id) {
  for (const ir::ExprId argument : std::exchange(arguments_[id], {})) {
    const std::optional<ir::Pointer> given = of(argument);
    if (!given || (values_[id] && values_[id]->pack() != given->pack())) {
      values_[id].reset();
      break;
    }
    values_[id] = given;
  }
  return values_[id];
}

std::optional<ir::Pointer> FixedPointers::of(ir::ExprId id) {
  const ir::Expr& expr = program_.exprs[id];
  if (expr.op == Op::Load && program_.exprs[expr.a].op == Op::Variable)
    return ofParameter(static_cast<ir::VariableId>(program_.exprs[expr.a].value));
  if (expr.op != Op::AddressOf || expr.count == 0) return std::nullopt;
  const std::optional<ir::Address> address = addressOf(expr.a);
  return address ? std::optional(ir::Pointer{*address, 0, expr.count}) : std::nullopt;
}

std::optional<ir::Address> FixedPointers::addressOf(ir::ExprId place) {
  const ir::Expr& expr = program_.exprs[place];
  if (expr.op == Op::Variable) return program_.variables[expr.value].address;
  if (expr.op == Op::Deref) {
    const std::optional<ir::Pointer> pointer = of(expr.a);
    return pointer ? std::optional(pointer->address) : std::nullopt;
  }
  const std::optional<ir::Address> whole = addressOf(expr.a);
  if (!whole) return std::nullopt;
  if (expr.op == Op::Member) return static_cast<ir::Address>(*whole + expr.value);
  const ir::Expr& index = program_.exprs[expr.b];
  if (index.op != Op::Constant || index.value >= expr.count) return std::nullopt;
  return static_cast<ir::Address>(*whole + index.value * expr.value);
}

}  // namespace tecs::concrete

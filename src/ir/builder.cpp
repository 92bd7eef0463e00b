#include "ir/builder.h"

#include <algorithm>

namespace tecs::ir {

TypeId Builder::typeFor(Scalar scalar, TypeKind kind) {
  Types& types = program_.types;
  const auto found = std::ranges::find_if(
      types, [&](const Type& t) { return t.kind == kind && t.scalar == scalar && t.bitField == 0; });
  if (found != types.end()) return static_cast<TypeId>(found - types.begin());
  types.push_back({.kind = kind, .scalar = scalar});
  return static_cast<TypeId>(types.size() - 1);
}

TypeId Builder::typeFor(Scalar scalar) {
  return typeFor(scalar, scalar == Scalar::Pointer ? TypeKind::Pointer
                         : isReal(scalar)          ? TypeKind::Real
                                                   : TypeKind::Integer);
}

ExprId Builder::temporary(TypeId type, FunctionId function, Storage storage) {
  return variable(program_.add(Variable{.type = type, .storage = storage, .function = function, .madeUp = true}));
}

ExprId Builder::variable(VariableId id) {
  return program_.add(Expr{.op = Op::Variable, .type = program_.variables[id].type, .value = id});
}

ExprId Builder::cell(Address address, TypeId type) {
  const Variable& whole = program_.variableAt(address);
  return member(variable(static_cast<VariableId>(&whole - program_.variables.data())), address - whole.address, type);
}

ExprId Builder::member(ExprId place, uint32_t offset, TypeId type) {
  return program_.add(Expr{.op = Op::Member, .type = type, .a = place, .value = offset});
}

ExprId Builder::load(ExprId place) {
  const TypeId type = program_.exprs[place].type;
  return program_.add(Expr{.op = Op::Load, .scalar = program_.types[type].scalar, .type = type, .a = place});
}

ExprId Builder::constant(Scalar scalar, Word value, TypeId type) {
  return program_.add(Expr{.op = Op::Constant, .scalar = scalar, .type = type, .value = normalize(scalar, value)});
}

ExprId Builder::convert(ExprId value, Scalar to, const Location& location) {
  const Expr from = (*this)[value];
  if (from.scalar == to) return value;
  if (from.op == Op::Constant && !isReal(from.scalar) && !isReal(to)) return constant(to, from.value, from.type);
  if (from.op == Op::Constant && isReal(to) && (isReal(from.scalar) || bitsOf(from.scalar) < 64)) {
    return constant(to, fromReal(to, isReal(from.scalar) ? toReal(from.scalar, from.value)
                                                         : static_cast<double>(static_cast<int64_t>(from.value))));
  }
  return program_.add(Expr{.op = Op::Convert, .scalar = to, .a = value, .location = location});
}

ExprId Builder::apply(Op op, ExprId a, ExprId b, const Location& location) {
  const bool givesTruth = isComparison(op) || op == Op::Not || op == Op::And || op == Op::Or;
  return program_.add(Expr{
      .op = op, .scalar = givesTruth ? Scalar::I32 : program_.exprs[a].scalar, .a = a, .b = b, .location = location});
}

ExprId Builder::select(ExprId condition, ExprId then, ExprId otherwise) {
  return program_.add(
      Expr{.op = Op::Select, .scalar = program_.exprs[then].scalar, .a = condition, .b = then, .c = otherwise});
}

ExprId Builder::equals(ExprId value, Word constant) {
  return apply(Op::Equal, value, this->constant(program_.exprs[value].scalar, constant));
}

Stmt Builder::assign(ExprId place, ExprId value) {
  return {.kind = StmtKind::Assign,
          .place = place,
          .value = convert(value, program_.types[program_.exprs[place].type].scalar)};
}

Stmt makeIf(ExprId condition, Body then, Body otherwise) {
  Stmt stmt{.kind = StmtKind::If, .value = condition, .arms = std::vector<Arm>(2)};
  stmt.arms[0].body = std::move(then);
  stmt.arms[1].body = std::move(otherwise);
  return stmt;
}

Stmt makeProbe(ProbeId probe, ExprId condition) { return {.kind = StmtKind::Probe, .value = condition, .id = probe}; }

ExprId withoutConversions(const Program& program, ExprId id) {
  const auto isInteger = [&](ExprId e) { return !isReal(program.exprs[e].scalar); };
  while (program.exprs[id].op == Op::Convert && isInteger(id) && isInteger(program.exprs[id].a))
    id = program.exprs[id].a;
  return id;
}

bool isBoolean(const Program& program, const Expr& expr) {
  if (isComparison(expr.op) || expr.op == Op::Not || expr.op == Op::And || expr.op == Op::Or) return true;
  if (expr.op == Op::Load || expr.op == Op::Constant) {
    return expr.type != kNone && program.types[expr.type].kind == TypeKind::Bool &&
           (expr.op == Op::Load || expr.value < 2);
  }
  if (expr.op == Op::Convert) return !isReal(expr.scalar) && isBoolean(program, program.exprs[expr.a]);
  if (expr.op != Op::BitAnd && expr.op != Op::BitOr && expr.op != Op::BitXor) return false;
  return isBoolean(program, program.exprs[expr.a]) && isBoolean(program, program.exprs[expr.b]);
}

}  // namespace tecs::ir

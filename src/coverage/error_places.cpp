#include "coverage/error_places.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "coverage/unchecked_pointers.h"
#include "ir/builder.h"
#include "ir/calls.h"

namespace tecs::coverage {

using ir::FaultKind;
using ir::Op;

namespace {

class PlaceFinder {
 public:
  explicit PlaceFinder(const project::Operator& op) : program_(op.program), isSafe_(program_.variables.size()) {
    const auto mayBeNull = [](const environment::Memory& memory) {
      return memory.freedom == environment::Freedom::MayBeNull;
    };
    if (std::ranges::none_of(op.environment.memories, mayBeNull)) findSafeParameters();
  }

  /// In the start-up, an assert is no property, and so nothing evaluates it.
  std::set<ir::Fault> findInAssertsOfStartUp() {
    const std::set<ir::FunctionId> inCycle = ir::functionsRunBy(program_, program_.cycle);
    for (const ir::FunctionId function : ir::functionsRunBy(program_, program_.init)) {
      ir::forEachStmt(program_.functions[function].body, [&](const ir::Stmt& stmt) {
        if (stmt.kind == ir::StmtKind::Assert && !inCycle.contains(function)) visit(stmt.value, stmt.location);
      });
    }
    return std::move(places_);
  }

  std::set<ir::Fault> find() {
    std::set<ir::FunctionId> functions = ir::functionsRunBy(program_, program_.cycle);
    functions.merge(ir::functionsRunBy(program_, program_.init));
    for (const ir::FunctionId function : functions) {
      ir::forEachStmt(program_.functions[function].body, [&](const ir::Stmt& stmt) {
        for (const ir::ExprId operand : {stmt.place, stmt.value}) visit(operand, stmt.location);
        for (const ir::ExprId argument : stmt.arguments) visit(argument, stmt.location);
      });
    }
    return std::move(places_);
  }

 private:
  /// Whether a pointer is the address of something, or a parameter that only ever holds one.
  bool isSafe(ir::ExprId pointer) const {
    const ir::Expr& expr = program_.exprs[pointer];
    if (expr.op == Op::AddressOf) return expr.count != 0;
    return expr.op == Op::Load && program_.exprs[expr.a].op == Op::Variable && isSafe_[program_.exprs[expr.a].value];
  }

  /// Generated code passes its context down in pointers, which would otherwise make a place of nearly every line.
  void findSafeParameters() {
    for (const ir::Function& function : program_.functions) {
      for (const ir::VariableId parameter : function.parameters) isSafe_[parameter] = true;
    }
    const auto noteChange = [&](ir::ExprId place) {
      while (place != ir::kNone && program_.exprs[place].op == Op::Member) place = program_.exprs[place].a;
      if (place != ir::kNone && program_.exprs[place].op == Op::Variable) isSafe_[program_.exprs[place].value] = false;
    };
    for (const ir::Expr& expr : program_.exprs) {
      if (expr.op == Op::AddressOf) noteChange(expr.a);
    }
    std::vector<std::pair<ir::VariableId, ir::ExprId>> passed;
    for (const ir::Function& function : program_.functions) {
      ir::forEachStmt(function.body, [&](const ir::Stmt& stmt) {
        noteChange(stmt.place);
        for (size_t i = 0; i < stmt.arguments.size(); ++i)
          passed.emplace_back(program_.functions[stmt.id].parameters[i], stmt.arguments[i]);
      });
    }
    for (bool hasChanged = true; std::exchange(hasChanged, false);) {
      for (const auto& [parameter, argument] : passed) {
        if (!isSafe_[parameter] || isSafe(argument)) continue;
        isSafe_[parameter] = false;
        hasChanged = true;
      }
    }
  }

  std::optional<int64_t> constantOf(ir::ExprId id) const {
    const ir::Expr& expr = program_.exprs[id];
    return expr.op == Op::Constant ? std::optional(static_cast<int64_t>(expr.value)) : std::nullopt;
  }

  bool liesBelow(ir::ExprId id, int64_t end) const {
    const std::optional<int64_t> value = constantOf(id);
    return value && *value >= 0 && *value < end;
  }

  std::vector<FaultKind> kindsOf(const ir::Expr& expr) const {
    std::vector<FaultKind> kinds;
    const auto addIf = [&](bool isPossible, FaultKind kind) {
      if (isPossible) kinds.push_back(kind);
    };
    const bool isSigned = ir::isSigned(expr.scalar);
    switch (expr.op) {
      case Op::Element: addIf(!liesBelow(expr.b, expr.count), FaultKind::OutOfBounds); break;
      case Op::Deref: addIf(!isSafe(expr.a), FaultKind::OutOfBounds); break;
      case Op::Advance: addIf(true, FaultKind::OutOfBounds); break;
      case Op::Convert:
        addIf(ir::isReal(program_.exprs[expr.a].scalar) && !ir::isReal(expr.scalar), FaultKind::BadConversion);
        break;
      case Op::Negate: addIf(isSigned && !liesBelow(expr.a, INT64_MAX), FaultKind::SignedOverflow); break;
      case Op::Add:
      case Op::Subtract:
      case Op::Multiply: addIf(isSigned, FaultKind::SignedOverflow); break;
      case Op::Divide:
      case Op::Remainder:
        addIf(!ir::isReal(expr.scalar) && constantOf(expr.b).value_or(0) == 0, FaultKind::DivisionByZero);
        addIf(isSigned && constantOf(expr.b).value_or(-1) == -1, FaultKind::SignedOverflow);
        break;
      case Op::ShiftLeft:
      case Op::ShiftRight:
        addIf(!liesBelow(expr.b, ir::bitsOf(expr.scalar)) || (isSigned && expr.op == Op::ShiftLeft),
              FaultKind::BadShift);
        break;
      default: break;
    }
    return kinds;
  }

  void visit(ir::ExprId id, const ir::Location& statement) {
    if (id == ir::kNone) return;
    const ir::Expr& expr = program_.exprs[id];
    const ir::Location& at = expr.location.file != ir::kNone ? expr.location : statement;
    for (const FaultKind kind : kindsOf(expr)) {
      if (at.file != ir::kNone) places_.insert({kind, at.file, at.line});
    }
    for (const ir::ExprId operand : {expr.a, expr.b, expr.c}) visit(operand, statement);
  }

  const ir::Program& program_;
  /// By variable.
  std::vector<bool> isSafe_;
  std::set<ir::Fault> places_;
};

}  // namespace

std::set<ir::Fault> errorPlacesOf(const project::Operator& op) { return PlaceFinder(op).find(); }

std::map<ir::Fault, std::string> uncheckedPlacesOf(const project::Operator& op) {
  std::map<ir::Fault, std::string> places = uncheckedUsesOfPointers(op.program);
  for (const ir::Fault& fault : PlaceFinder(op).findInAssertsOfStartUp())
    places.try_emplace(fault, "It lies in an assert of the start-up, which tecs does not evaluate.");
  return places;
}

}  // namespace tecs::coverage

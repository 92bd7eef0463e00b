#include "coverage/unchecked_pointers.h"

#include <set>

#include "frontend/effects.h"
#include "ir/builder.h"
#include "ir/calls.h"

namespace tecs::coverage {

using ir::Op;

namespace {

class UseFinder {
 public:
  explicit UseFinder(const ir::Program& program) : program_(program), effects_(program) {}

  std::map<ir::Fault, std::string> find() {
    for (const ir::Variable& holder : program_.variables) noteLocalsOutlivedBy(holder);
    for (const ir::Function& function : program_.functions) {
      ir::forEachStmt(function.body, [&](const ir::Stmt& stmt) {
        for (const ir::ExprId operand : {stmt.place, stmt.value}) visit(operand);
        for (const ir::ExprId argument : stmt.arguments) visit(argument);
      });
    }
    return std::move(places_);
  }

 private:
  bool outlives(const ir::Variable& holder, ir::FunctionId function) {
    const ir::VariableId result = program_.functions[function].result;
    if (holder.storage != ir::Storage::Automatic || (result != ir::kNone && &holder == &program_.variables[result]))
      return true;
    const auto [callees, isNew] = functionsRunBy_.try_emplace(function);
    if (isNew) callees->second = ir::functionsRunBy(program_, function);
    return !callees->second.contains(holder.function);
  }

  void noteLocalsOutlivedBy(const ir::Variable& holder) {
    ir::forEachScalar(program_.types, holder.type, [&](uint32_t offset, ir::TypeId type) {
      if (program_.types[type].kind != ir::TypeKind::Pointer) return;
      for (const ir::Address target : effects_.targetsHeldIn(holder.address + offset)) {
        const ir::Variable& local = program_.variableAt(target);
        if (local.storage == ir::Storage::Automatic && local.function != ir::kNone && outlives(holder, local.function))
          outlived_.insert(&local);
      }
    });
  }

  std::set<const ir::Variable*> variablesBehind(ir::ExprId pointer) {
    std::set<const ir::Variable*> variables;
    for (const ir::Address target : effects_.targetsOf(pointer)) variables.insert(&program_.variableAt(target));
    return variables;
  }

  /// The pointer whose address an operand of a difference is, or kNone.
  ir::ExprId pointerIn(ir::ExprId operand) const {
    if (program_.exprs[operand].op != Op::BitAnd) return ir::kNone;
    const ir::Expr& bits = program_.exprs[program_.exprs[operand].a];
    return bits.op == Op::Bitcast && program_.exprs[bits.a].scalar == ir::Scalar::Pointer ? bits.a : ir::kNone;
  }

  void visit(ir::ExprId id) {
    if (id == ir::kNone) return;
    const ir::Expr& expr = program_.exprs[id];
    for (const ir::ExprId operand : {expr.a, expr.b, expr.c}) visit(operand);
    if (expr.location.file == ir::kNone) return;
    const ir::Fault place{ir::FaultKind::OutOfBounds, expr.location.file, expr.location.line};
    if (expr.op == Op::Deref && !outlived_.empty()) {
      for (const ir::Variable* variable : variablesBehind(expr.a)) {
        if (!outlived_.contains(variable)) continue;
        places_.try_emplace(place, "The pointer may lead to a local of `" +
                                       program_.functions[variable->function].name +
                                       "` after that has returned. tecs does not check lifetimes.");
      }
    }
    if (expr.op != Op::Subtract || pointerIn(expr.a) == ir::kNone) return;
    std::set<const ir::Variable*> arrays = variablesBehind(pointerIn(expr.a));
    arrays.merge(variablesBehind(pointerIn(expr.b)));
    if (arrays.size() > 1)
      places_.try_emplace(place, "The two pointers may lead into different variables, which tecs does not check.");
  }

  const ir::Program& program_;
  frontend::Effects effects_;
  std::map<ir::FunctionId, std::set<ir::FunctionId>> functionsRunBy_;
  /// The locals whose address may still be held when their function has returned.
  std::set<const ir::Variable*> outlived_;
  std::map<ir::Fault, std::string> places_;
};

}  // namespace

std::map<ir::Fault, std::string> uncheckedUsesOfPointers(const ir::Program& program) {
  return UseFinder(program).find();
}

}  // namespace tecs::coverage

#include "coverage/wires.h"

#include <algorithm>

#include "ir/spelling.h"

namespace tecs::coverage {

using ir::Op;
using ir::StmtKind;

Wires::Wires(const ir::Program& program, ir::FunctionId function) : program_(program) {
  Reaching reaching;
  for (const ir::VariableId parameter : program.functions[function].parameters) reaching[{parameter, 0}] = {nullptr};
  if (const ir::VariableId result = program.functions[function].result; result != ir::kNone)
    escaping_.insert({result, 0});
  walk(program.functions[function].body, reaching);
}

const ir::Stmt* Wires::sourceOf(ir::ExprId load) const {
  const auto found = sources_.find(load);
  return found != sources_.end() ? found->second : nullptr;
}

bool Wires::isReadOnce(const ir::Stmt& assignment) const {
  const auto found = readers_.find(&assignment);
  return found != readers_.end() && found->second.size() == 1 && !escaping_.contains(*keyOf(assignment.place));
}

std::optional<Wires::Key> Wires::keyOf(ir::ExprId place) const {
  const ir::Expr& expr = program_.exprs[place];
  if (!program_.types[expr.type].isScalar()) return std::nullopt;
  if (expr.op == Op::Variable) {
    const ir::Storage storage = program_.variables[expr.value].storage;
    return storage == ir::Storage::Automatic || storage == ir::Storage::Scratch ? std::optional(Key(expr.value, 0))
                                                                                : std::nullopt;
  }
  if (expr.op != Op::Member || !program_.naming.isWire(ir::lastNameOf(program_, place))) return std::nullopt;
  const ir::Expr* context = &program_.exprs[expr.a];
  if (context->op == Op::Deref && program_.exprs[context->a].op == Op::Load)
    context = &program_.exprs[program_.exprs[context->a].a];
  return context->op == Op::Variable ? std::optional(Key(context->value, expr.value + 1)) : std::nullopt;
}

void Wires::read(ir::ExprId id, Reaching& reaching) {
  if (id == ir::kNone) return;
  const ir::Expr& expr = program_.exprs[id];
  // It is evaluated only for its errors, as an argument of printf is.
  if (expr.op == Op::Select && program_.exprs[expr.a].op == Op::Constant) return;
  for (const ir::ExprId operand : {expr.a, expr.b, expr.c}) read(operand, reaching);
  const std::optional<Key> key = expr.op == Op::Load || expr.op == Op::AddressOf ? keyOf(expr.a) : std::nullopt;
  if (!key) return;
  Sources& sources = reaching[*key];
  if (sources.empty()) escaping_.insert(*key);
  for (const ir::Stmt* source : sources) readers_[source].insert(id);
  const auto precedes = [&](const std::vector<std::string>& guards) {
    return std::ranges::mismatch(guards, guards_).in1 == guards.end();
  };
  const ir::Stmt* only =
      sources.size() == 1 && sources[0] != nullptr && precedes(guardsOf_[sources[0]]) ? sources[0] : nullptr;
  if (const auto [entry, isNew] = sources_.try_emplace(id, only); !isNew && entry->second != only)
    entry->second = nullptr;
  // A callee may assign it.
  if (expr.op == Op::AddressOf) sources = {nullptr};
}

void Wires::merge(Reaching& into, const Reaching& other) {
  for (const auto& [key, sources] : other) {
    Sources& all = into[key];
    std::ranges::copy_if(sources, std::back_inserter(all),
                         [&](const ir::Stmt* source) { return std::ranges::find(all, source) == all.end(); });
  }
}

void Wires::walkArms(const ir::Stmt& stmt, Reaching& reaching) {
  const std::string subject =
      stmt.origin != ir::Origin::MadeUp ? ir::spell(program_, stmt.value) : std::to_string(stmt.value);
  Reaching joined;
  for (const ir::Arm& arm : stmt.arms) {
    if (arm.body.empty()) {
      merge(joined, reaching);
      continue;
    }
    Reaching inside = reaching;
    guards_.push_back(subject + (arm.values.empty() ? "/" + std::to_string(&arm - stmt.arms.data())
                                                    : "=" + std::to_string(arm.values[0])));
    walk(arm.body, inside);
    guards_.pop_back();
    merge(joined, inside);
  }
  reaching = std::move(joined);
}

void Wires::walk(const ir::Body& body, Reaching& reaching) {
  for (const ir::Stmt& stmt : body) {
    for (const ir::ExprId operand : stmt.arguments) read(operand, reaching);
    read(stmt.value, reaching);
    read(stmt.place, reaching);
    if (const std::optional<Key> key =
            stmt.place != ir::kNone && stmt.kind != StmtKind::Undefine ? keyOf(stmt.place) : std::nullopt) {
      reaching[*key] = {stmt.kind == StmtKind::Assign ? &stmt : nullptr};
      guardsOf_[&stmt] = guards_;
    } else if (stmt.kind == StmtKind::If || stmt.kind == StmtKind::Switch) {
      walkArms(stmt, reaching);
    } else if (stmt.kind == StmtKind::Loop) {
      // The second turn sees what the first assigned.
      const Reaching before = reaching;
      walk(stmt.arms[0].body, reaching);
      merge(reaching, before);
      if (repeated_.insert(&stmt).second) walk(stmt.arms[0].body, reaching);
    } else if (stmt.kind == StmtKind::Block) {
      walk(stmt.arms[0].body, reaching);
      merge(reaching, atExits_[stmt.id]);
    } else if (stmt.kind == StmtKind::Exit) {
      merge(atExits_[stmt.id], reaching);
      reaching.clear();
    }
  }
}

}  // namespace tecs::coverage

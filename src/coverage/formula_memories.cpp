#include "coverage/formula_memories.h"

#include "support/text.h"

namespace tecs::coverage {

using ir::ExprId;
using ir::Op;
using ir::Scalar;

uint64_t FormulaMemories::shapeOf(ExprId id) {
  if (id == ir::kNone) return 0;
  if (const auto found = shapeOfExpr_.find(id); found != shapeOfExpr_.end()) return found->second;
  const ir::Expr expr = build_[id];
  const Key key{static_cast<uint64_t>(expr.op),
                static_cast<uint64_t>(expr.scalar),
                expr.type,
                expr.value,
                shapeOf(expr.a),
                shapeOf(expr.b),
                shapeOf(expr.c)};
  const uint64_t shape = shapes_.try_emplace(key, shapes_.size() + 1).first->second;
  shapeOfExpr_[id] = shape;
  return shape;
}

std::pair<ExprId, bool> FormulaMemories::memoryFor(Use use, ExprId first, ExprId second, uint32_t most, ir::TypeId type,
                                                   const std::string& name) {
  const auto [entry, isNew] = places_.try_emplace({static_cast<uint64_t>(use), shapeOf(first), shapeOf(second), most});
  if (isNew) {
    entry->second = build_.temporary(type, ir::kNone, ir::Storage::Persistent);
    build_.program().variables.back().name = name;
    build_.program().variables.back().madeUp = false;
  }
  return {entry->second, isNew};
}

ExprId FormulaMemories::hasPassed(unsigned cycles) {
  while (passed_.size() < cycles) {
    const ExprId flag = build_.temporary(flagType(), ir::kNone, ir::Storage::Persistent);
    build_.program().variables.back().name = counted(passed_.size() + 1, "cycle") + " passed";
    updates_.push_back(build_.assign(flag, passed_.empty() ? build_.truth(true) : passed_.back()));
    passed_.push_back(build_.load(flag));
  }
  return passed_[cycles - 1];
}

ExprId FormulaMemories::previous(ExprId now, ir::TypeId type, const std::string& name) {
  const auto [place, isNew] = memoryFor(Use::Previous, now, ir::kNone, 0, type, name);
  if (!isNew) return place;
  const ir::Stmt copy{
      .kind = ir::StmtKind::Copy, .place = place, .value = now, .cells = build_.program().types[type].cells};
  updates_.push_back(ir::isPlace(build_[now].op) ? copy : build_.assign(place, now));
  return place;
}

ExprId FormulaMemories::since(ExprId lasts, ExprId begins, const std::string& name) {
  const auto [place, isNew] = memoryFor(Use::Since, lasts, begins, 0, flagType(), name);
  const ExprId now = build_.either(begins, build_.both(lasts, build_.load(place)));
  if (isNew) updates_.push_back(build_.assign(place, now));
  return now;
}

ir::Stmt FormulaMemories::counting(ExprId counter, ExprId goesOn, uint32_t most) {
  const ExprId count = build_.load(counter);
  const ExprId limit = build_.constant(Scalar::I32, most);
  const ExprId hasRoom = build_.apply(Op::Less, count, limit);
  const ExprId next = build_.select(hasRoom, build_.apply(Op::Add, count, build_.constant(Scalar::I32, 1)), limit);
  return build_.assign(counter, build_.select(goesOn, next, build_.constant(Scalar::I32, 0)));
}

ExprId FormulaMemories::lasted(ExprId condition, uint32_t most, const std::string& name) {
  const auto [place, isNew] = memoryFor(Use::Lasted, condition, ir::kNone, most, build_.typeFor(Scalar::I32), name);
  if (isNew) updates_.push_back(counting(place, condition, most));
  return build_.load(place);
}

ExprId FormulaMemories::waited(ExprId condition, ExprId response, uint32_t most, const std::string& name) {
  const auto [place, isNew] = memoryFor(Use::Waited, condition, response, most, build_.typeFor(Scalar::I32), name);
  const ExprId age = build_.load(place);
  if (!isNew) return age;
  const ExprId isDemanded = build_.either(condition, build_.apply(Op::Greater, age, build_.constant(Scalar::I32, 0)));
  updates_.push_back(counting(place, build_.both(isDemanded, build_.apply(Op::Not, response)), most));
  return age;
}

}  // namespace tecs::coverage

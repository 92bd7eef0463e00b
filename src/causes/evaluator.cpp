#include "causes/evaluator.h"

#include <algorithm>

#include "ir/builder.h"

namespace tecs::causes {

using ir::Op;

Evaluator::Evaluator(const results::Results& results, const DeadCode& dead, Evidence& evidence)
    : store(evidence.sets, evidence.origins),
      isMemory(results.program().initialMemory.size()),
      isFree(isMemory.size()),
      program_(results.program()),
      dead_(dead),
      evidence_(evidence),
      hasDeadOutcome_(program_.exprs.size()) {
  // No explanation may rest on a guess, any more than a proof.
  for (const environment::Memory* memory : results.op->environment.guesses()) {
    for (const ir::Address cell : memory->cells) isFree[cell] = true;
  }
  for (const ir::Address cell : program_.sharedCells) isFree[cell] = true;
  for (const ir::Variable& variable : program_.variables) {
    if (variable.isVolatile && variable.storage == ir::Storage::Input)
      std::fill_n(isFree.begin() + variable.address, program_.types[variable.type].cells, true);
  }
  for (const auto& [expr, objectives] : dead.outcomes)
    hasDeadOutcome_[expr] = ir::isBoolean(program_, program_.exprs[expr]);
}

void Evaluator::note(uint32_t objective, Blame blame) {
  Evidence::Reasons& reasons = evidence_.reasons[objective];
  if (blame == kPossible) reasons.isUnexplained = true;
  for (const Suspect suspect : sets_.blames.suspectsOf(blame)) {
    if (suspect != objective) (entry == kPossible ? reasons.suspects : reasons.inDeadCalls).insert(suspect);
  }
}

Value Evaluator::valueOf(ir::ExprId id) {
  ++store.work;
  Value value = compute(program_.exprs[id]);
  if (!hasDeadOutcome_[id]) return value;
  Truth truth = truthOf(value);
  for (const bool outcome : {false, true}) {
    const uint32_t objective = dead_.outcomes.at(id)[outcome ? 1 : 0];
    if (objective == ir::kNone) continue;
    Blame& blame = outcome ? truth.whenTrue : truth.whenFalse;
    if (blame == kImpossible && value.origin != kNoOrigin) blame = sets_.blames.of(evidence_.suspectFor(value.origin));
    note(objective, path != kPossible ? path : blame);
    blame = followsDeadCode ? sets_.blames.of(objective) : kImpossible;
  }
  value.set = sets_.of(truth);
  return value;
}

Value Evaluator::compute(const ir::Expr& expr) {
  switch (expr.op) {
    case Op::Constant: return {sets_.only(expr.value, expr.scalar == ir::Scalar::Pointer)};
    case Op::Load: return load(cellsOf(expr.a), 0);
    case Op::AddressOf:
    case Op::Advance: return pointer(expr);
    case Op::Not: {
      const Value operand = valueOf(expr.a);
      const Truth truth = truthOf(operand);
      return {sets_.of({truth.whenFalse, truth.whenTrue}), operand.origin};
    }
    case Op::And:
    case Op::Or: return junction(expr, expr.op == Op::And);
    case Op::BitAnd:
    case Op::BitOr: return ir::isBoolean(program_, expr) ? junction(expr, expr.op == Op::BitAnd) : arithmetic(expr);
    case Op::Select: {
      const Truth truth = truthOf(valueOf(expr.a));
      const Value then = valueOf(expr.b);
      const Value otherwise = valueOf(expr.c);
      return store.joined({sets_.blamed(then.set, truth.whenTrue), then.origin},
                          {sets_.blamed(otherwise.set, truth.whenFalse), otherwise.origin});
    }
    case Op::Bitcast:
    case Op::Math: return {kAnyValue};
    default: return arithmetic(expr);
  }
}

Value Evaluator::junction(const ir::Expr& expr, bool isAnd) {
  const Value a = valueOf(expr.a);
  const Truth first = truthOf(a);
  const Blame outer = path;
  // What the second operand of && and || notes is blamed on the first, if that never leaves the result open.
  const bool isLazy = expr.op == Op::And || expr.op == Op::Or;
  if (isLazy) path = Blames::both(path, first.when(isAnd));
  const Value b = valueOf(expr.b);
  path = outer;
  const Truth second = truthOf(b);
  const Blame byBoth = Blames::both(first.when(isAnd), second.when(isAnd));
  const Blame byOne = sets_.blames.either(first.when(!isAnd), second.when(!isAnd));
  OriginId origin = kNoOrigin;
  if (byBoth != kPossible) origin = first.when(isAnd) != kPossible ? a.origin : b.origin;
  if (byOne != kPossible) origin = evidence_.origins.stronger(a.origin, b.origin);
  return {sets_.of(isAnd ? Truth{byBoth, byOne} : Truth{byOne, byBoth}), origin};
}

Value Evaluator::arithmetic(const ir::Expr& expr) {
  const Value a = valueOf(expr.a);
  const Value b = expr.b != ir::kNone ? valueOf(expr.b) : Value();
  const ir::Scalar from = program_.exprs[expr.a].scalar;
  if (from == ir::Scalar::Pointer) {
    // Two pointers to one cell may differ in their bounds, so only null is told from the rest.
    const bool withNull = ir::isComparison(expr.op) && (a.set == sets_.only(0, true) || b.set == sets_.only(0, true));
    if (!withNull) return {ir::isComparison(expr.op) ? sets_.of({}) : kAnyValue};
  }
  const bool steps = expr.op == Op::Add || expr.op == Op::Subtract || expr.op == Op::Multiply;
  if (loops > 0 && steps) return {kAnyValue};
  const SetId set = sets_.computed(expr, from, a.set, b.set);
  if (set == kAnyValue) return {set};
  // A value is compared with a limit, and it is the value that never gets there.
  const auto isLimit = [&](Value operand) {
    return sets_.isFixed(operand.set) &&
           (operand.origin == kNoOrigin || evidence_.origins[operand.origin].kind == Origin::Kind::Constant);
  };
  if (expr.b == ir::kNone || (isLimit(b) && !isLimit(a))) return {set, a.origin};
  return {set, isLimit(a) && !isLimit(b) ? b.origin : evidence_.origins.stronger(a.origin, b.origin)};
}

std::vector<ir::Pointer> Evaluator::targetsOf(ir::ExprId pointer) {
  const ValueSet& set = sets_[valueOf(pointer).set];
  if (set.others == kPossible && path == kPossible) throw LostTrack();
  std::vector<ir::Pointer> targets;
  for (const auto& [word, blame] : set.cases) {
    if (word != 0 && (blame == kPossible || (blame != kImpossible && path != kPossible)))
      targets.push_back(ir::Pointer::unpack(word));
  }
  return targets;
}

std::vector<int64_t> Evaluator::indexesOf(ir::ExprId index, int64_t least, int64_t end) {
  const ValueSet& set = sets_[valueOf(index).set];
  std::vector<int64_t> indexes;
  if (set.others == kPossible || set.cases.empty()) {
    for (int64_t each = least; each < end; ++each) indexes.push_back(each);
    return indexes;
  }
  for (const auto& [word, blame] : set.cases) {
    const auto each = static_cast<int64_t>(word);
    const bool counts = blame == kPossible || (blame != kImpossible && path != kPossible);
    if (counts && each >= least && each < end) indexes.push_back(each);
  }
  return indexes;
}

Value Evaluator::pointer(const ir::Expr& expr) {
  ValueSet set{.isPointer = true};
  if (expr.op == Op::AddressOf) {
    for (const ir::Address cell : cellsOf(expr.a))
      set.cases.emplace_back(ir::Pointer{cell, 0, expr.count}.pack(), kPossible);
    return {sets_.make(std::move(set))};
  }
  for (const ir::Pointer& from : targetsOf(expr.a)) {
    for (const int64_t step : indexesOf(expr.b, -int64_t{from.before}, int64_t{from.remaining} + 1)) {
      const ir::Pointer to{static_cast<ir::Address>(from.address + step * static_cast<int64_t>(expr.value)),
                           static_cast<uint32_t>(from.before + step), static_cast<uint32_t>(from.remaining - step)};
      set.cases.emplace_back(to.pack(), kPossible);
    }
  }
  store.work += set.cases.size();
  return {sets_.make(std::move(set))};
}

std::vector<ir::Address> Evaluator::cellsOf(ir::ExprId place) {
  const ir::Expr& expr = program_.exprs[place];
  if (expr.op == Op::Variable) return {program_.variables[expr.value].address};
  std::vector<ir::Address> cells;
  if (expr.op == Op::Deref) {
    for (const ir::Pointer& target : targetsOf(expr.a)) {
      if (target.remaining != 0) cells.push_back(target.address);
    }
  } else if (expr.op == Op::Member) {
    cells = cellsOf(expr.a);
    for (ir::Address& cell : cells) cell += static_cast<ir::Address>(expr.value);
  } else {
    const std::vector<int64_t> indexes = indexesOf(expr.b, 0, expr.count);
    for (const ir::Address array : cellsOf(expr.a)) {
      for (const int64_t index : indexes) cells.push_back(static_cast<ir::Address>(array + index * expr.value));
    }
  }
  store.work += cells.size();
  return cells;
}

OriginId Evaluator::originOf(ir::Address memory) {
  memoryOrigins_.resize(isMemory.size());
  if (memoryOrigins_[memory] == kNoOrigin)
    memoryOrigins_[memory] = evidence_.origins.append({Origin::Kind::Memory, memory});
  return memoryOrigins_[memory];
}

Value Evaluator::load(const std::vector<ir::Address>& cells, uint32_t offset) {
  Value value;
  for (const ir::Address first : cells) {
    const ir::Address cell = first + offset;
    if (cell >= isFree.size() || isFree[cell]) return {kAnyValue};
    Value own = store.cells[cell];
    if (own.origin == kOwnCell) own.origin = cells.size() == 1 && own.set != kAnyValue ? originOf(cell) : kNoOrigin;
    value = value.set == kNoValue ? own : store.joined(value, own);
    ++store.work;
    if (value.set == kAnyValue) break;
  }
  return value;
}

void Evaluator::assign(const std::vector<ir::Address>& cells, uint32_t offset, Value value) {
  for (const ir::Address first : cells) {
    const ir::Address cell = first + offset;
    if (cell < isFree.size()) store.write(cell, cells.size() == 1 ? value : store.joined(store.cells[cell], value));
  }
}

void Evaluator::narrow(ir::ExprId condition, bool outcome, const Origin& test) {
  const ir::Expr& expr = program_.exprs[condition];
  const bool isAnd = expr.op == Op::And || expr.op == Op::BitAnd;
  const bool isOr = expr.op == Op::Or || expr.op == Op::BitOr;
  if (expr.op == Op::Not) {
    narrow(expr.a, !outcome, test);
  } else if (expr.op == Op::Convert && ir::isBoolean(program_, expr)) {
    narrow(expr.a, outcome, test);
  } else if (((isAnd && outcome) || (isOr && !outcome)) && ir::isBoolean(program_, expr)) {
    narrow(expr.a, outcome, test);
    narrow(expr.b, outcome, test);
  } else if (expr.op == Op::Equal || expr.op == Op::NotEqual) {
    for (const auto& [subject, other] : {std::pair(expr.a, expr.b), std::pair(expr.b, expr.a)}) {
      if (program_.exprs[other].op == Op::Constant)
        narrow(subject, {program_.exprs[other].value}, outcome == (expr.op == Op::Equal), test);
    }
  } else {
    narrow(condition, {0}, !outcome, test);
  }
}

void Evaluator::narrow(ir::ExprId subject, const std::vector<ir::Word>& values, bool areKept, const Origin& test) {
  const auto isInteger = [](ir::Scalar scalar) { return !ir::isReal(scalar) && scalar != ir::Scalar::Pointer; };
  const ir::Expr* expr = &program_.exprs[subject];
  // A conversion that loses no bits leaves a small value as it is, and makes no other value small.
  const bool areSmall = std::ranges::all_of(values, [](ir::Word value) { return value < 128; });
  while (areSmall && expr->op == Op::Convert && isInteger(expr->scalar) &&
         ir::bitsOf(expr->scalar) >= ir::bitsOf(program_.exprs[expr->a].scalar))
    expr = &program_.exprs[expr->a];
  if (expr->op != Op::Load || !isInteger(expr->scalar)) return;
  const std::vector<ir::Address> cells = cellsOf(expr->a);
  if (cells.size() != 1 || cells[0] >= isFree.size()) return;
  Value value = store.cells[cells[0]];
  const SetId before = sets_.possibleIn(value.set);
  value.set = sets_.filtered(value.set, values, areKept);
  if (value.set == kNoValue) return;
  // The test is the reason only if nothing else had taken values away.
  const bool wasWhole = before == kAnyValue || before == sets_.inputOf(program_.types[expr->type]);
  if (wasWhole && test.stmt->origin != ir::Origin::MadeUp) value.origin = evidence_.origins.add(test);
  store.write(cells[0], value);
}

}  // namespace tecs::causes

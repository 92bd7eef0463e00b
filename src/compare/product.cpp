#include "compare/product.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>

#include "ir/math.h"

namespace tecs::compare {

using ir::ExprId;
using ir::Op;
using ir::Scalar;

namespace {

/// Writes the statements that join the two versions.
class Joiner {
 public:
  explicit Joiner(Merged& merged) : merged_(merged), build_(merged.program), types_(merged.program.cellTypes()) {}

  ir::Body body;

  void call(ir::FunctionId function) { body.push_back({.kind = ir::StmtKind::Call, .id = function}); }
  void addProbe(ir::ProbeId probe, ExprId condition) { body.push_back(ir::makeProbe(probe, condition)); }
  ExprId never() { return build_.truth(false); }
  ExprId anything() {
    return build_.load(build_.temporary(build_.typeFor(Scalar::U8), ir::kNone, ir::Storage::Scratch));
  }

  void preset(const Link& link) {
    const ir::Address cell = cellOf(link, kOld);
    const ExprId any = build_.temporary(build_.typeFor(typeOf(cell).scalar), ir::kNone, ir::Storage::Scratch);
    body.push_back(build_.assign(place(cell), build_.load(any)));
    follow(link);
  }

  /// Adds to each assert of the new version the probe that `product` has for it.
  void watchAsserts(const Product& product) {
    const ExprId oldHasFailed = build_.temporary(build_.typeFor(Scalar::U8), ir::kNone, ir::Storage::Persistent);
    body.push_back(build_.assign(oldHasFailed, never()));
    std::map<ir::ProbeId, ir::ProbeId> companions;
    for (const Side side : kSides) {
      const std::vector<ir::ProbeId>& asserts = product.subject().asserts[side];
      for (size_t i = 0; i < asserts.size(); ++i)
        companions[merged_.sides[side].firstProbe + asserts[i]] = side == kNew ? product.failsAlone(i) : ir::kNone;
    }
    for (ir::Function& function : merged_.program.functions) watchAssertsIn(function.body, companions, oldHasFailed);
  }

  void follow(const Link& link) {
    const ir::Address from = cellOf(link, link.source);
    const ir::Address to = cellOf(link, otherThan(link.source));
    if (link.guard) return body.push_back(ir::makeIf(guardOf(link), {build_.assign(place(to), expected(link))}));
    if (!link.mapping.isPlain() || typeOf(from).scalar != typeOf(to).scalar)
      return body.push_back(build_.assign(place(to), expected(link)));
    // Operators can have tens of thousands of inputs, which one Copy for each port moves faster.
    const auto isInside = [&](ir::Address cell) { return merged_.program.variableAt(cell).address != cell; };
    if (copyEnds_ == std::pair(from, to) && body.back().kind == ir::StmtKind::Copy && isInside(from) && isInside(to)) {
      ++body.back().cells;
    } else {
      body.push_back({.kind = ir::StmtKind::Copy, .place = place(to), .value = place(from), .cells = 1});
    }
    copyEnds_ = {from + 1, to + 1};
  }

  ExprId isBroken(const Link& tie) {
    const ExprId due = asBits(expected(tie));
    const ExprId differs = build_.apply(Op::NotEqual, due, asBits(value(tie, kNew)));
    return tie.guard ? build_.both(guardOf(tie), differs) : differs;
  }

  /// As differVisibly().
  ExprId outputsDiffer(const Link& link, double tolerance) {
    const ExprId before = value(link, kOld);
    const ExprId after = value(link, kNew);
    const auto isBoolean = [&](Side side) { return typeOf(cellOf(link, side)).kind == ir::TypeKind::Bool; };
    if (ir::isReal(build_[before].scalar)) return realsDiffer(before, after, tolerance);
    if (isBoolean(kOld) && isBoolean(kNew))
      return build_.apply(Op::NotEqual, build_.apply(Op::Not, before), build_.apply(Op::Not, after));
    if (link.mapping.isPlain()) return integersDiffer(before, after);
    ExprId agree = ir::kNone;
    for (const auto& [from, to] : link.mapping.table)
      agree = build_.either(agree, build_.both(build_.equals(before, from), build_.equals(after, to)));
    return build_.apply(Op::Not, agree);
  }

 private:
  void watchAssertsIn(ir::Body& code, const std::map<ir::ProbeId, ir::ProbeId>& companions, ExprId oldHasFailed) {
    for (auto stmt = code.begin(); stmt != code.end(); ++stmt) {
      for (ir::Arm& arm : stmt->arms) watchAssertsIn(arm.body, companions, oldHasFailed);
      if (stmt->kind != ir::StmtKind::Probe || !companions.contains(stmt->id)) continue;
      const ir::ProbeId probe = companions.at(stmt->id);
      const ExprId earlier = build_.load(oldHasFailed);
      ir::Stmt added = probe == ir::kNone
                           ? build_.assign(oldHasFailed, build_.either(earlier, stmt->value))
                           : ir::makeProbe(probe, build_.both(stmt->value, build_.apply(Op::Not, earlier)));
      added.location = stmt->location;
      stmt = code.insert(stmt + 1, std::move(added));
    }
  }

  ir::Address cellOf(const Link& link, Side side) const { return merged_.sides[side].cell(link.cells[side]); }
  const ir::Type& typeOf(ir::Address cell) const { return merged_.program.types[types_[cell]]; }
  ExprId place(ir::Address cell) { return build_.cell(cell, types_[cell]); }
  ExprId value(const Link& link, Side side) { return build_.load(place(cellOf(link, side))); }
  ExprId expected(const Link& link) {
    return mapped(build_, link.mapping, value(link, link.source), typeOf(cellOf(link, otherThan(link.source))).scalar);
  }
  ExprId guardOf(const Link& link) {
    const auto& [cell, word] = link.guard.value();
    return build_.equals(build_.load(place(merged_.sides[kOld].cell(cell))), word);
  }

  /// All NaNs give the same bits, since no proof lets the code tell them apart.
  ExprId asBits(ExprId value) {
    if (!ir::isReal(build_[value].scalar)) return value;
    const Scalar word = build_[value].scalar == Scalar::F32 ? Scalar::U32 : Scalar::U64;
    const ExprId bits = merged_.program.add(ir::Expr{.op = Op::Bitcast, .scalar = word, .a = value});
    const ExprId isNumber = build_.apply(Op::Equal, value, value);
    return build_.select(isNumber, bits, build_.constant(word, ~ir::Word{0}));
  }

  ExprId integersDiffer(ExprId before, ExprId after) {
    const Both<Scalar> scalars{build_[before].scalar, build_[after].scalar};
    if (scalars[kOld] == scalars[kNew]) return build_.apply(Op::NotEqual, before, after);
    const ExprId wide = build_.convert(before, Scalar::I64);
    const ExprId differ = build_.apply(Op::NotEqual, wide, build_.convert(after, Scalar::I64));
    if (ir::isSigned(scalars[kOld]) == ir::isSigned(scalars[kNew])) return differ;
    return build_.either(differ, build_.apply(Op::Less, wide, build_.constant(Scalar::I64, 0)));
  }

  ExprId realsDiffer(ExprId before, ExprId after, double tolerance) {
    if (build_[before].scalar != build_[after].scalar) {
      before = build_.convert(before, Scalar::F64);
      after = build_.convert(after, Scalar::F64);
    }
    const ExprId beforeIsNumber = build_.apply(Op::Equal, before, before);
    const ExprId anyIsNumber = build_.either(beforeIsNumber, build_.apply(Op::Equal, after, after));
    const ExprId differ = build_.both(build_.apply(Op::NotEqual, before, after), anyIsNumber);
    if (tolerance == 0) return differ;
    const auto real = [&](double number) { return build_.constant(Scalar::F64, ir::fromReal(Scalar::F64, number)); };
    const auto size = [&](ExprId number) {
      return merged_.program.add(
          ir::Expr{.op = Op::Math, .scalar = Scalar::F64, .a = number, .value = ir::findMathFunction("fabs").value()});
    };
    const ExprId due = build_.convert(before, Scalar::F64);
    const ExprId error = size(build_.apply(Op::Subtract, build_.convert(after, Scalar::F64), due));
    const ExprId isFinite = build_.apply(Op::Less, error, real(HUGE_VAL));
    const ExprId factor = real(tolerance);
    const ExprId isSmall = build_.apply(Op::LessEqual, error, build_.apply(Op::Multiply, size(due), factor));
    return build_.both(differ, build_.apply(Op::Not, build_.both(isFinite, isSmall)));
  }

  Merged& merged_;
  ir::Builder build_;
  const std::vector<ir::TypeId> types_;
  /// The cells just after those of the last Copy.
  std::optional<std::pair<ir::Address, ir::Address>> copyEnds_;
};

ir::FunctionId addFunction(ir::Program& program, const char* name, ir::Body& body) {
  program.functions.push_back({.name = name, .body = std::exchange(body, {})});
  return static_cast<ir::FunctionId>(program.functions.size() - 1);
}

}  // namespace

Product::Product(const Subject& subject, std::vector<Link> ties)
    : merged_(merge(subject.programs)), subject_(subject), ties_(std::move(ties)) {
  ir::Program& program = merged_.program;
  Joiner join(merged_);
  for (const Side side : kSides) join.call(placement(side).init);
  program.init = addFunction(program, "tecs_init_both", join.body);

  if (!subject.asserts[kNew].empty()) join.watchAsserts(*this);
  for (size_t i = 0; i < subject.pairing.inputs.size(); ++i) {
    if (subject.unsharedInputs.contains(i)) continue;
    for (const Link& link : subject.pairing.inputs[i].links) join.follow(link);
  }
  for (const Link& link : subject.presetOutputs) join.preset(link);
  for (const Link& tie : ties_) join.follow(tie);
  join.call(placement(kOld).cycle);
  for (const Link& calibration : subject.calibrations) join.follow(calibration);
  join.addProbe(beforeNew(), join.anything());
  join.call(placement(kNew).cycle);
  join.addProbe(afterNew(), join.anything());
  for (const ir::ProbeId probe : {newErrors(), newOverflows()}) join.addProbe(probe, join.never());
  for (size_t i = 0; i < subject.pairing.outputs.size(); ++i) {
    for (const Link& link : subject.pairing.outputs[i].links)
      join.addProbe(differs(i), join.outputsDiffer(link, subject.tolerance));
  }
  for (size_t i = 0; i < ties_.size(); ++i) join.addProbe(breaks(i), join.isBroken(ties_[i]));
  program.cycle = addFunction(program, "tecs_cycle_both", join.body);
  program.probeCount = breaks(ties_.size());
}

Side Product::sideOf(const ir::Fault& fault) const {
  // An error in code that tecs made up could be either's, and no proof may take the new version's for granted.
  return fault.file == ir::kNone || fault.file >= placement(kNew).firstFile ? kNew : kOld;
}

ir::Fault Product::ownFault(ir::Fault fault) const {
  if (fault.file != ir::kNone) fault.file -= placement(sideOf(fault)).firstFile;
  return fault;
}

ir::Test Product::ownTest(Side side, const ir::Test& test) const {
  const Side other = otherThan(side);
  const Both<std::vector<ir::TypeId>> types{subject_.programs[kOld]->cellTypes(), subject_.programs[kNew]->cellTypes()};
  const auto typeOf = [&](Side of, const Link& link) -> const ir::Type& {
    return subject_.programs[of]->types[types[of][link.cells[of]]];
  };
  const auto changeBy = [&](const Link& link, ir::Word value) {
    return ir::Change{link.cells[side],
                      mapped(link.mapping, typeOf(other, link).scalar, typeOf(side, link).scalar, value)};
  };
  std::unordered_map<ir::Address, const Link*> bySource;
  std::vector<bool> follows(placement(side).inputCells);
  std::vector<ir::Change> atStart;
  for (const PortPair& pair : subject_.pairing.inputs) {
    for (const Link& link : pair.links) {
      if (link.source == side) continue;
      bySource[placement(other).cell(link.cells[other])] = &link;
      follows[link.cells[side]] = true;
      const ir::Change plain = changeBy(link, ir::plainValue(typeOf(other, link)));
      if (plain.value != ir::plainValue(typeOf(side, link))) atStart.push_back(plain);
    }
  }
  ir::Test own;
  for (const ir::Step& step : test.steps) {
    std::map<ir::Address, ir::Word> values;
    for (const ir::Change& change : std::exchange(atStart, {})) values[change.input] = change.value;
    for (const ir::Change& change : step.changes) {
      if (const auto link = bySource.find(change.input); link != bySource.end())
        values[link->second->cells[side]] = changeBy(*link->second, change.value).value;
      if (const auto cell = placement(side).ownCell(change.input); cell && !follows[*cell])
        values[*cell] = change.value;
    }
    own.steps.push_back({.cycles = step.cycles});
    for (const auto& [cell, value] : values) own.steps.back().changes.push_back({cell, value});
  }
  return own;
}

bool differVisibly(const Link& link, const Both<const ir::Type*>& types, const Both<ir::Word>& values,
                   double tolerance) {
  if (types[kOld]->kind == ir::TypeKind::Real) {
    const double before = ir::toReal(types[kOld]->scalar, values[kOld]);
    const double after = ir::toReal(types[kNew]->scalar, values[kNew]);
    if (before == after || (std::isnan(before) && std::isnan(after))) return false;
    const double error = std::fabs(after - before);
    return !std::isfinite(error) || error > std::fabs(before) * tolerance;
  }
  if (types[kOld]->kind == ir::TypeKind::Bool && types[kNew]->kind == ir::TypeKind::Bool)
    return (values[kOld] != 0) != (values[kNew] != 0);
  if (!link.mapping.isPlain())
    return std::ranges::count(link.mapping.table, std::pair(values[kOld], values[kNew])) == 0;
  const bool mixesSigns = ir::isSigned(types[kOld]->scalar) != ir::isSigned(types[kNew]->scalar);
  return values[kOld] != values[kNew] || (mixesSigns && static_cast<int64_t>(values[kOld]) < 0);
}

}  // namespace tecs::compare

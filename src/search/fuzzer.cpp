#include "search/fuzzer.h"

#include <algorithm>
#include <cmath>

namespace tecs::search {
namespace {

constexpr size_t kFewChanges = 24;
constexpr uint32_t kLongestSplicedHold = 4;

double numberOf(ir::Scalar scalar, ir::Word word) {
  if (ir::isReal(scalar)) return ir::toReal(scalar, word);
  return ir::isSigned(scalar) ? static_cast<double>(static_cast<int64_t>(word)) : static_cast<double>(word);
}

void keepDistinct(std::vector<double>& values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  values.push_back(0);
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace

Fuzzer::Fuzzer(Explorer& explorer, uint64_t seed) : explorer_(explorer), random_(seed) {
  const ir::Program& program = explorer.runner().program();
  for (const ir::Expr& expr : program.exprs) {
    if (!ir::isComparison(expr.op)) continue;
    for (ir::ExprId side : {expr.a, expr.b}) {
      while (program.exprs[side].op == ir::Op::Convert) side = program.exprs[side].a;
      const ir::Expr& operand = program.exprs[side];
      if (operand.op == ir::Op::Constant)
        (ir::isReal(operand.scalar) ? reals_ : integers_).push_back(numberOf(operand.scalar, operand.value));
    }
  }
  for (const ir::Function& function : program.functions) collectConstants(program, function.body);
  keepDistinct(integers_);
  keepDistinct(reals_);
}

void Fuzzer::collectConstants(const ir::Program& program, const ir::Body& body) {
  for (const ir::Stmt& stmt : body) {
    for (const ir::Arm& arm : stmt.arms) {
      for (const ir::Word value : arm.values) integers_.push_back(numberOf(program.exprs[stmt.value].scalar, value));
      collectConstants(program, arm.body);
    }
  }
}

double Fuzzer::numberFor(ir::Address input, bool real) {
  const auto current = [&](ir::Address cell) {
    return numberOf(explorer_.typeOfInput(cell).scalar, explorer_.runner().inputs()[cell]);
  };
  const double sign = random_.oneIn(8) ? -1 : 1;
  const double fraction = real && random_.oneIn(2) ? random_.fraction() : 0;
  if (daring_ && random_.oneIn(4))
    return (random_.oneIn(2) ? -1 : 1) *
           (std::ldexp(1.0, static_cast<int>(random_.below(9)) * 8 - 1) - static_cast<double>(random_.below(2)));
  switch (random_.below(9)) {
    case 0: return 0;
    case 1: return 1;
    case 2: return sign * (static_cast<double>(random_.below(11)) + fraction);
    case 3: return sign * (static_cast<double>(random_.below(1000)) + fraction);
    case 4: return current(random_.pick(explorer_.shape().inputs));
    case 5: return current(input) + sign * static_cast<double>(1 + random_.below(uint64_t{1} << random_.below(17)));
    case 6:
      return random_.pick(real ? reals_ : integers_) + (random_.oneIn(2) ? 1 : -1) * (fraction != 0 ? fraction : 1);
    default: return random_.pick(real ? reals_ : integers_);
  }
}

ir::Word Fuzzer::valueFor(ir::Address input) {
  const ir::Type& type = explorer_.typeOfInput(input);
  if (type.kind == ir::TypeKind::Bool) return random_.below(2);
  if (type.kind == ir::TypeKind::Enum) return ir::normalize(type.scalar, random_.pick(type.enumerators).value);
  const double number = std::clamp(numberFor(input, type.kind == ir::TypeKind::Real), -0x1p63, 0x1.fffffffffffffp62);
  return symbolic::inputValue(
      type, type.kind == ir::TypeKind::Real ? ir::fromReal(type.scalar, number) : static_cast<int64_t>(number));
}

std::vector<ir::Change> Fuzzer::mutation(size_t count) {
  const std::vector<ir::Address>& inputs = explorer_.shape().inputs;
  std::vector<ir::Change> changes;
  if (count >= inputs.size()) {
    for (const ir::Address input : inputs) changes.push_back({input, valueFor(input)});
    return changes;
  }
  while (changes.size() < count) {
    if (!fruitful_.empty() && random_.oneIn(2)) {
      const ir::Change known = random_.pick(fruitful_);
      changes.push_back({known.input, random_.oneIn(2) ? known.value : valueFor(known.input)});
    } else {
      const ir::Address input = random_.pick(inputs);
      changes.push_back({input, valueFor(input)});
    }
  }
  std::ranges::stable_sort(changes, {}, &ir::Change::input);
  changes.erase(std::ranges::unique(changes, {}, &ir::Change::input).begin(), changes.end());
  return changes;
}

const ReachedState& Fuzzer::pickVisit() {
  const Pool& pool = explorer_.pool();
  for (unsigned tries = 0; tries < 8; ++tries) {
    // The later a visit was found, the harder it was to reach.
    const size_t among = random_.oneIn(3) ? pool.size() : std::min<size_t>(pool.size(), size_t{16} << random_.below(6));
    const ReachedState& visit = pool.at(pool.size() - 1 - random_.below(among));
    if (visit.firsts > 0 || (visit.variations > 0 && random_.oneIn(2))) return visit;
  }
  return pool.root();
}

/// Plays, from where the explorer is, what some ports did in the last cycles before another visit. So a message
/// or a dialogue that took a solver to find is tried in other states.
bool Fuzzer::splice() {
  const std::vector<ir::Port>& ports = explorer_.runner().program().inputs;
  std::vector<bool> isTaken(explorer_.runner().inputs().size());
  const uint64_t odds = 1 + random_.below(3);
  const ir::Address certain = random_.pick(explorer_.shape().inputs);
  for (const ir::Port& port : ports) {
    const uint32_t cells = explorer_.runner().program().types[port.type].cells;
    if (certain - port.address < cells || random_.oneIn(odds * odds))
      std::fill_n(isTaken.begin() + port.address, cells, true);
  }
  std::vector<const ReachedState*> way{&pickVisit()};
  for (uint64_t more = random_.below(random_.oneIn(4) ? 12 : 3); more > 0 && way.back()->parent != nullptr; --more)
    way.push_back(way.back()->parent);
  std::vector<ir::Change> changes;
  for (const ir::Address input : explorer_.shape().inputs) {
    if (isTaken[input]) changes.push_back({input, way.back()->snapshot.at(input)});
  }
  Work::spend(changes.size() / 40);
  if (!explorer_.step(changes)) return false;
  for (way.pop_back(); !way.empty(); way.pop_back()) {
    for (const ir::Step& step : way.back()->steps) {
      changes.clear();
      std::ranges::copy_if(step.changes, std::back_inserter(changes),
                           [&](const ir::Change& c) { return isTaken[c.input]; });
      for (uint32_t cycle = 0; cycle < std::min(step.cycles, kLongestSplicedHold); ++cycle) {
        if (!explorer_.step(changes)) return false;
      }
    }
  }
  return true;
}

void Fuzzer::burst() {
  const ReachedState& from = pickVisit();
  const size_t inputs = explorer_.shape().inputs.size();
  daring_ = random_.oneIn(16);
  // Dense changes make large tests, so they get rarer as the inputs get more.
  const size_t most = random_.oneIn(3 + inputs / 500) ? inputs : std::min(inputs, kFewChanges);
  const auto count = [&] { return most == 0 || random_.oneIn(4) ? most : 1 + random_.below(1 + random_.below(most)); };
  if (from.parent != nullptr && from.depth == from.parent->depth + 1 && random_.oneIn(3)) {
    // A variation on the cycle that found something.
    explorer_.startAt(*from.parent);
    std::vector<ir::Change> changes = mutation(std::min<size_t>(inputs, 1 + random_.below(3)));
    const std::vector<ir::Change> varied = changes;
    for (const ir::Change& change : from.steps[0].changes) {
      if (std::ranges::find(varied, change.input, &ir::Change::input) == varied.end()) changes.push_back(change);
    }
    if (!explorer_.step(changes)) return;
  } else {
    explorer_.startAt(from);
    for (unsigned splices = 0; inputs != 0 && splices < 3 && random_.oneIn(2); ++splices) {
      if (!splice()) return;
    }
  }

  for (uint64_t cycles = 1 + random_.below(random_.oneIn(4) ? 24 : 4); cycles > 0; --cycles) {
    if (!explorer_.step(mutation(count()))) return;
  }
}

void Fuzzer::run(const Budget& budget) {
  while (!budget.exhausted()) {
    for (const Pool& pool = explorer_.pool(); visitsRead_ < pool.size(); ++visitsRead_) {
      const ReachedState& visit = pool.at(visitsRead_);
      if (visit.steps.empty() || visit.firsts == 0 || visit.steps.back().changes.size() > 2 * kFewChanges) continue;
      fruitful_.insert(fruitful_.end(), visit.steps.back().changes.begin(), visit.steps.back().changes.end());
    }
    burst();
  }
}

}  // namespace tecs::search

#include "search/fuzzer.h"

#include <algorithm>
#include <cmath>

namespace tecs::search {
namespace {

// The odds in this file weigh one kind of random choice against another. They change how soon a test is found, and
// never a verdict's truth.

// Most cycles change at most this many inputs. More reach further in one cycle, and make tests harder to read.
constexpr size_t kFewChanges = 24;
// One burst in three may change every input, and that gets rarer by one for each so many inputs.
constexpr size_t kInputsPerDenseOdds = 500;
// One burst in so many uses extreme values.
constexpr uint64_t kExtremeOdds = 16;
// Short bursts stay near the state that they start from; long ones get further, and mostly repeat what is known.
constexpr uint64_t kShortBurstCycles = 4;
constexpr uint64_t kLongBurstCycles = 24;
// Likewise for the number of states whose steps a splice plays again.
constexpr uint64_t kShortSplice = 3;
constexpr uint64_t kLongSplice = 12;
constexpr unsigned kMostSplices = 3;
// A splice is after a message or a dialogue, not a timer, so it cuts long holds short.
constexpr uint32_t kLongestSplicedHold = 4;
// A start is mostly one of the newest 16, 32 ... 512 states. After so many dull ones it is the initial state.
constexpr size_t kFewestRecentStates = 16;
constexpr uint64_t kRecentStateDoublings = 6;
constexpr unsigned kTriesForAState = 8;
// The cost of collecting a splice's first cycle.
constexpr size_t kChangesPerTick = 40;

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
        (ir::isReal(operand.scalar) ? reals_ : integers_).push_back(ir::toNumber(operand.scalar, operand.value));
    }
  }
  for (const ir::Function& function : program.functions) collectConstants(program, function.body);
  keepDistinct(integers_);
  keepDistinct(reals_);
}

void Fuzzer::collectConstants(const ir::Program& program, const ir::Body& body) {
  for (const ir::Stmt& stmt : body) {
    for (const ir::Arm& arm : stmt.arms) {
      for (const ir::Word value : arm.values)
        integers_.push_back(ir::toNumber(program.exprs[stmt.value].scalar, value));
      collectConstants(program, arm.body);
    }
  }
}

double Fuzzer::numberFor(ir::Address input, bool real) {
  const auto current = [&](ir::Address cell) {
    return ir::toNumber(explorer_.typeOfInput(cell).scalar, explorer_.runner().inputs()[cell]);
  };
  const double sign = random_.oneIn(8) ? -1 : 1;
  const double fraction = real && random_.oneIn(2) ? random_.fraction() : 0;
  if (usesExtremes_ && random_.oneIn(4)) {
    // At or next to the end of a signed type of some whole number of bytes.
    const double side = random_.oneIn(2) ? -1 : 1;
    const double limit = std::ldexp(1.0, static_cast<int>(random_.below(9)) * 8 - 1);
    return side * (limit - static_cast<double>(random_.below(2)));
  }
  switch (random_.below(9)) {
    case 0: return 0;
    case 1: return 1;
    case 2: return sign * (static_cast<double>(random_.below(11)) + fraction);
    case 3: return sign * (static_cast<double>(random_.below(1000)) + fraction);
    case 4: return current(random_.pick(explorer_.shape().inputs));
    case 5: return current(input) + sign * static_cast<double>(1 + random_.below(uint64_t{1} << random_.below(17)));
    case 6: {
      const double constant = random_.pick(real ? reals_ : integers_);
      const double step = fraction != 0 ? fraction : 1;
      return random_.oneIn(2) ? constant + step : constant - step;
    }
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
    if (!usefulChanges_.empty() && random_.oneIn(2)) {
      const ir::Change known = random_.pick(usefulChanges_);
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

const ReachedState& Fuzzer::pickState() {
  const Pool& pool = explorer_.pool();
  for (unsigned tries = 0; tries < kTriesForAState; ++tries) {
    // The later a state was found, the harder it was to reach.
    size_t among = pool.size();
    if (!random_.oneIn(3)) among = std::min<size_t>(among, kFewestRecentStates << random_.below(kRecentStateDoublings));
    const ReachedState& state = pool.at(pool.size() - 1 - random_.below(among));
    if (state.majorFeatures > 0 || (state.minorFeatures > 0 && random_.oneIn(2))) return state;
  }
  return pool.root();
}

/// Plays, from where the explorer is, what some ports did in the last cycles before another state. So a message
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
  std::vector<const ReachedState*> way{&pickState()};
  for (uint64_t more = random_.below(random_.oneIn(4) ? kLongSplice : kShortSplice);
       more > 0 && way.back()->parent != nullptr; --more)
    way.push_back(way.back()->parent);
  std::vector<ir::Change> changes;
  for (const ir::Address input : explorer_.shape().inputs) {
    if (isTaken[input]) changes.push_back({input, way.back()->snapshot.at(input)});
  }
  Work::spend(changes.size() / kChangesPerTick);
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

/// Runs the one cycle that led to `state` again, with up to three inputs changed.
bool Fuzzer::varyLastCycle(const ReachedState& state) {
  explorer_.startAt(*state.parent);
  std::vector<ir::Change> changes = mutation(std::min<size_t>(explorer_.shape().inputs.size(), 1 + random_.below(3)));
  const std::vector<ir::Change> varied = changes;
  for (const ir::Change& change : state.steps[0].changes) {
    if (std::ranges::find(varied, change.input, &ir::Change::input) == varied.end()) changes.push_back(change);
  }
  return explorer_.step(changes);
}

void Fuzzer::burst() {
  const ReachedState& from = pickState();
  const size_t inputs = explorer_.shape().inputs.size();
  usesExtremes_ = random_.oneIn(kExtremeOdds);
  const bool isDense = random_.oneIn(3 + inputs / kInputsPerDenseOdds);
  const size_t most = isDense ? inputs : std::min(inputs, kFewChanges);
  if (from.parent != nullptr && from.depth == from.parent->depth + 1 && random_.oneIn(3)) {
    if (!varyLastCycle(from)) return;
  } else {
    explorer_.startAt(from);
    for (unsigned splices = 0; inputs != 0 && splices < kMostSplices && random_.oneIn(2); ++splices) {
      if (!splice()) return;
    }
  }
  const uint64_t longest = random_.oneIn(4) ? kLongBurstCycles : kShortBurstCycles;
  for (uint64_t cycles = 1 + random_.below(longest); cycles > 0; --cycles) {
    size_t count = most;
    // A draw below a draw favours few changes.
    if (most != 0 && !random_.oneIn(4)) count = 1 + random_.below(1 + random_.below(most));
    if (!explorer_.step(mutation(count))) return;
  }
}

void Fuzzer::run(const Budget& budget) {
  while (!budget.exhausted()) {
    for (const Pool& pool = explorer_.pool(); statesRead_ < pool.size(); ++statesRead_) {
      const ReachedState& state = pool.at(statesRead_);
      if (state.steps.empty() || state.majorFeatures == 0 || state.steps.back().changes.size() > 2 * kFewChanges)
        continue;
      usefulChanges_.insert(usefulChanges_.end(), state.steps.back().changes.begin(), state.steps.back().changes.end());
    }
    burst();
  }
}

}  // namespace tecs::search

#include "logic/solver.h"

#include <algorithm>

#include "support/ensure.h"

namespace tecs::logic {
namespace {

// Preferences that stand in the way are dropped a few at a time. After the first of these tries the question is asked
// once without them, and after the second they are left out. More tries give plainer values, and cost more questions.
constexpr unsigned kTriesBeforeDoubt = 1;
constexpr unsigned kMostTries = 8;
// The gates that a round of refinement may add. Fewer keep easy questions small; more need fewer rounds.
constexpr size_t kFirstGates = 6'000;
constexpr size_t kMostGatesARound = 150'000;
// They grow with the square of the round, divided by this.
constexpr size_t kGrowthDivisor = 4;
// From this round on, expensive operators are built before a model has got them wrong.
constexpr unsigned kFirstEagerRound = 6;
// Keeps one solver within a few hundred megabytes.
constexpr size_t kLargestSize = 400'000;
// The first turn of the bits, and that of the integers after it. Each further turn is this many times as long.
constexpr Ticks kFirstTurnTicks = 12'000;
constexpr Ticks kTurnGrowth = 3;
// Integers that have answered before get this much at once, or half of the budget.
constexpr Ticks kTrustedTurnTicks = 300'000;
// The cost of assuming preferences.
constexpr size_t kPreferencesPerTick = 4;

/// Later rounds open more at once, or a long chain of operators would take a round for each.
Blaster::Allowance allowanceFor(unsigned round, const Budget& budget) {
  const size_t gates =
      std::min<size_t>({kFirstGates + kFirstGates * round * round / kGrowthDivisor, kMostGatesARound, budget.left()});
  return {.gates = gates, .hardOperators = round >= kFirstEagerRound};
}

}  // namespace

Solver::Solver(const Terms& terms, Options options)
    : terms_(terms),
      options_(std::move(options)),
      blaster_(
          terms, gates_, [this](Term v) { return idleValue(v); }, options_.preferModest),
      model_(terms, [this](Term v) { return values_.contains(v) ? values_.at(v) : idleValue(v); }) {}

uint64_t Solver::idleValue(Term variable) const {
  return allowedValue(terms_, variable, options_.idle ? options_.idle(variable) : 0);
}

uint64_t Solver::abstractValue(Term t) {
  const std::span<const Bit> bits = blaster_.bitsOf(t);
  uint64_t value = 0;
  for (size_t i = 0; i < bits.size(); ++i) value |= uint64_t{gates_.valueOf(bits[i])} << i;
  return value;
}

void Solver::readModel() {
  for (const Term variable : blaster_.variables()) values_.set(variable, abstractValue(variable));
  model_.forget();
}

Answer Solver::solveAbstraction(const std::vector<Bit>& bits, const Budget& budget) {
  std::vector<Bit>& preferences = blaster_.preferences();
  for (unsigned tries = 0; !preferences.empty(); ++tries) {
    std::vector<Bit> all = bits;
    all.insert(all.end(), preferences.begin(), preferences.end());
    Work::spend(preferences.size() / kPreferencesPerTick);
    const Answer answer = gates_.solve(all, budget.part(budget.left() / 2));
    if (answer == Answer::Satisfiable) return answer;
    if (answer == Answer::Unknown) break;
    const auto isToBlame = [&](Bit preference) { return gates_.isInCore(preference); };
    if (std::erase_if(preferences, isToBlame) == 0) return answer;
    // An impossible question would otherwise wear the preferences down one by one.
    if (tries == kTriesBeforeDoubt) {
      if (const Answer plain = gates_.solve(bits, budget); plain != Answer::Satisfiable) return plain;
    }
    if (tries == kMostTries) break;
  }
  return gates_.solve(bits, budget);
}

void Solver::blameCut(Term cut, Repairs& repairs, const std::function<bool(Term)>& follow) {
  if (!blaster_.prefersPins(cut)) {
    repairs.toOpen.push_back(cut);
    return;
  }
  const Node n = terms_.node(cut);
  const auto pointOf = [&](Term operand) { return blaster_.has(operand) ? abstractValue(operand) : model_(operand); };
  const uint64_t a = pointOf(n.at[0]);
  const uint64_t b = n.op == Op::Math ? pointOf(n.at[1]) : 0;
  if (!blaster_.isPinned(cut, a, b)) {
    repairs.toPin.push_back({cut, a, b});
  } else if (!follow(n.at[0])) {
    follow(n.op == Op::Math ? n.at[1] : model_.chosenBy(cut));
  }
}

Solver::Repairs Solver::blame(std::span<const Term> assumptions) {
  Repairs repairs;
  TermSet seen;
  std::vector<Term> pending;
  const std::function<bool(Term)> follow = [&](Term t) {
    if (abstractValue(t) == model_(t)) return false;
    if (seen.insert(t)) pending.push_back(t);
    return true;
  };
  for (const Term assumption : assumptions) follow(assumption);
  while (!pending.empty()) {
    const Term t = pending.back();
    pending.pop_back();
    const Node n = terms_.node(t);
    if (blaster_.isCut(t)) {
      blameCut(t, repairs, follow);
    } else if (n.op == Op::Ite || n.op == Op::Select) {
      if (!follow(n.at[0])) follow(model_.chosenBy(t));
    } else {
      terms_.forEachOperand(t, follow);
    }
  }
  ensure(!repairs.toOpen.empty() || !repairs.toPin.empty(), "a circuit disagrees with its term");
  return repairs;
}

Answer Solver::checkOnIntegers(std::span<const Term> assumptions, const Budget& budget) {
  if (!integers_) integers_ = std::make_unique<IntegerSolver>(terms_, Wrapping::Exact);
  Answer answer = integers_->check(assumptions, budget);
  if (answer == Answer::Unsatisfiable) core_ = integers_->core();
  if (answer == Answer::Satisfiable) {
    for (const auto& [variable, value] : integers_->model())
      values_.set(variable, allowedValue(terms_, variable, value));
    model_.forget();
    if (!std::ranges::all_of(assumptions, [&](Term t) { return model_.holds(t); })) answer = Answer::Unknown;
  }
  integersFirst_ = options_.preferIntegers || answer != Answer::Unknown;
  return answer;
}

Answer Solver::check(std::span<const Term> assumptions, const Budget& budget, const std::function<bool()>& isMoot) {
  if (options_.preferIntegers || (integersFirst_ && suitsIntegers(terms_, assumptions))) {
    const Answer answer = checkOnIntegers(assumptions, budget.part(std::min(kTrustedTurnTicks, budget.left() / 2)));
    if (answer != Answer::Unknown) return answer;
  }

  blaster_.open(assumptions, allowanceFor(0, budget));
  std::vector<Bit> bits;
  for (const Term assumption : assumptions) {
    ensure(terms_.width(assumption) == 1, "a question is not a Boolean");
    bits.push_back(blaster_.bitsOf(assumption)[0]);
  }
  Ticks turn = kFirstTurnTicks;
  for (unsigned round = 1; size() < kLargestSize; ++round) {
    Answer answer = solveAbstraction(bits, budget.part(turn));
    while (answer == Answer::Unknown && !budget.exhausted()) {
      const bool takesTurns = suitsIntegers(terms_, assumptions);
      turn = takesTurns ? turn * kTurnGrowth : Budget::kUnlimited;
      if (takesTurns) answer = checkOnIntegers(assumptions, budget.part(turn));
      if (answer != Answer::Unknown) return answer;
      answer = solveAbstraction(bits, budget.part(turn));
    }
    if (answer == Answer::Unsatisfiable) {
      core_.clear();
      for (size_t i = 0; i < bits.size(); ++i) {
        if (gates_.isInCore(bits[i])) core_.push_back(assumptions[i]);
      }
    }
    if (answer != Answer::Satisfiable) return answer;
    readModel();
    if (std::ranges::all_of(assumptions, [&](Term t) { return model_.holds(t); })) return answer;
    if (budget.exhausted() || (isMoot && isMoot())) break;
    Repairs repairs = blame(assumptions);
    const Blaster::Allowance allowance = allowanceFor(round, budget);
    for (const auto& [cut, a, b] : repairs.toPin)
      blaster_.pin(static_cast<Term>(cut), a, b, {allowance.gates / repairs.toPin.size()});
    blaster_.open(repairs.toOpen, allowance);
  }
  return Answer::Unknown;
}

}  // namespace tecs::logic

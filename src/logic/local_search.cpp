#include "logic/local_search.h"

#include <algorithm>
#include <cmath>

#include "logic/descent.h"

namespace tecs::logic {
namespace {

// The odds in this file choose between moves that may each be right. They change only how soon a model is found.

// Early restarts escape a bad start, and late ones let long chains of moves finish, so the interval grows.
constexpr unsigned kMovesBeforeRestart = 120;
constexpr unsigned kRestartGrowth = 3;
// After each so many moves, a Descent gets this many times their work.
constexpr unsigned kMovesBeforeDescent = 60;
constexpr Ticks kDescentParts = 6;
// How many entries of a table are looked at while the chosen one could still be changed instead.
constexpr size_t kFewEntries = 4;
// The trials on a libm function take steps from 2^24 down: first over 32 powers of two, then over 70. More trials
// hit narrower targets, and make each move slower.
constexpr unsigned kCoarseTrials = 200;
constexpr unsigned kMostTrials = 600;
constexpr int kLargestStepExponent = 24;
constexpr uint64_t kCoarseStepSizes = 32;
constexpr uint64_t kFineStepSizes = 70;
constexpr Ticks kTicksForTrials = 30;

}  // namespace

LocalSearch::LocalSearch(const Terms& terms, Assignment start, uint64_t seed)
    : terms_(terms),
      start_(std::move(start)),
      model_(terms,
             [this](Term v) { return values_.contains(v) ? values_.at(v) : allowedValue(terms_, v, start_(v)); }),
      random_(seed) {}

bool LocalSearch::satisfy(std::span<const Term> goals, const Budget& budget) {
  Ticks start = Work::total();
  for (unsigned moves = 1, restartAt = kMovesBeforeRestart;; ++moves) {
    const auto open = std::ranges::find_if(goals, [&](Term goal) { return !model_.holds(goal); });
    if (open == goals.end()) return true;
    if (*open == kFalse || budget.exhausted()) return false;
    move(*open);
    if (moves % kMovesBeforeDescent == 0) {
      model_.forget();
      const Budget share = budget.part(kDescentParts * (Work::total() - start));
      if (Descent(terms_, values_, model_, random_).satisfy(goals, share)) return true;
      start = Work::total();
    }
    if (moves == restartAt) {
      values_.clear();
      restartAt *= kRestartGrowth;
    }
    model_.forget();
    Work::spend(1);
  }
}

LocalSearch::Relation LocalSearch::mirrored(Relation relation, bool mirror) {
  if (!mirror || relation == Relation::Equal || relation == Relation::Unequal) return relation;
  return relation == Relation::AtLeast ? Relation::AtMost : Relation::AtLeast;
}

LocalSearch::Number LocalSearch::numberOf(uint64_t bits, unsigned width, Reading reading) const {
  if (reading == Reading::Real) return asReal(bits, width);
  return reading == Reading::Signed ? static_cast<Number>(asSigned(bits, width)) : static_cast<Number>(bits);
}

bool LocalSearch::isMet(Target target, Term by) {
  const Number value = current(by, target.reading);
  switch (target.relation) {
    case Relation::Equal: return value == target.value;
    case Relation::Unequal: return value != target.value;
    case Relation::AtLeast: return value >= target.value;
    default: return value <= target.value;
  }
}

bool LocalSearch::mayMeet(const Target& target, Term by) const {
  const Bounds bounds = terms_.bounds(by);
  if (terms_.isConstant(by)) return false;
  if (target.reading == Reading::Real || target.relation == Relation::Unequal ||
      (target.reading == Reading::Unsigned && bounds.low < 0))
    return true;
  return (target.relation == Relation::AtMost || bounds.high >= target.value) &&
         (target.relation == Relation::AtLeast || bounds.low <= target.value);
}

unsigned LocalSearch::freeOperand(const Node& n) {
  if (terms_.isConstant(n.at[0])) return 1;
  if (terms_.isConstant(n.at[1])) return 0;
  return static_cast<unsigned>(random_.below(2));
}

/// At the target's edge, or some way past it, which leaves room for rounding and for other targets.
uint64_t LocalSearch::bitsFor(const Target& target) {
  const unsigned width = terms_.width(target.term);
  Number value = std::isfinite(target.value) ? target.value : static_cast<Number>(random_.below(100));
  const bool unequal = target.relation == Relation::Unequal;
  const bool up = unequal ? !random_.oneIn(4) : target.relation == Relation::AtLeast;
  if (unequal || (target.relation != Relation::Equal && !random_.oneIn(target.reading == Reading::Real ? 6 : 2))) {
    const Number step =
        random_.oneIn(3) ? std::fabs(value) * random_.fraction() : random_.below(uint64_t{1} << random_.below(10));
    value += up ? step + 1 : -step - 1;
    value = up ? std::floor(value) : std::ceil(value);
    if (unequal && value == target.value) value += up ? 1 : -1;
  }
  if (target.reading == Reading::Real) {
    const Number largest = width == 32 ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
    return realBits(static_cast<double>(std::clamp(value, -largest, largest)), width);
  }
  if (target.relation == Relation::Equal) {
    value = std::round(value);
  } else {
    value = up ? std::ceil(value) : std::floor(value);
    const bool isSigned = target.reading == Reading::Signed;
    value = std::clamp<Number>(value, isSigned ? -static_cast<Number>(signBit(width)) : 0,
                               isSigned ? signBit(width) - 1 : allOnes(width));
  }
  return static_cast<uint64_t>(static_cast<__int128>(std::clamp(value, -0x1p100L, 0x1p100L))) & allOnes(width);
}

void LocalSearch::assign(const Target& target) {
  const uint64_t bits = bitsFor(target);
  const bool allowed = allowedValue(terms_, target.term, bits) == bits;
  values_.set(target.term, allowed ? bits : allowedValue(terms_, target.term, random_.next()));
}

void LocalSearch::move(Term goal) {
  for (std::optional<Target> target = truth(goal, true); target && !terms_.isConstant(target->term);
       target = below(*target)) {
    if (terms_.op(target->term) == Op::Variable) return assign(*target);
  }
}

std::optional<LocalSearch::Target> LocalSearch::below(const Target& given) {
  const Node n = terms_.node(given.term);
  const Target target = n.width == 1 ? truth(given.term, !model_.holds(given.term)) : given;
  if (isPredicate(n.op)) return belowComparison(target);
  switch (n.op) {
    case Op::Ite:
    case Op::Select: return belowChoice(target);
    case Op::And:
    case Op::Or: return n.width == 1 ? belowJunction(target) : belowBitwise(target);
    case Op::Not:
    case Op::Xor:
    case Op::ShiftLeft:
    case Op::ShiftRight:
    case Op::ShiftRightSigned: return belowBitwise(target);
    case Op::Math: return byTrial(target);
    default: return arity(n.op) == 1 ? belowConversion(target) : belowArithmetic(target);
  }
}

LocalSearch::Target LocalSearch::belowJunction(const Target& target) {
  const Node n = terms_.node(target.term);
  const bool wanted = target.value != 0;
  // The first operand comes earlier in the code: an outer guard, or an earlier turn of a loop.
  const bool needsBoth = wanted == (n.op == Op::And);
  const bool second =
      model_.holds(n.at[0]) == wanted || (random_.oneIn(needsBoth ? 4 : 3) && model_.holds(n.at[1]) != wanted);
  return truth(n.at[second ? 1 : 0], wanted);
}

LocalSearch::Target LocalSearch::belowComparison(const Target& target) {
  const Node n = terms_.node(target.term);
  const bool wanted = target.value != 0;
  const unsigned side = freeOperand(n);
  const unsigned width = terms_.width(n.at[0]);
  Reading reading = Reading::Signed;
  if (n.op >= Op::RealEqual) {
    reading = Reading::Real;
  } else if (n.op == Op::UnsignedLess || width < 8) {
    reading = Reading::Unsigned;
  }
  Target result{n.at[side], wanted ? Relation::Equal : Relation::Unequal, current(n.at[1 - side], reading), reading};
  if (n.op == Op::Equal || n.op == Op::RealEqual) return result;
  if (n.op == Op::AddOverflows || n.op == Op::SubtractOverflows || n.op == Op::MultiplyOverflows) {
    const Number extreme =
        random_.oneIn(2) ? static_cast<Number>(signBit(width) - 1) : -static_cast<Number>(signBit(width));
    return {result.term, Relation::Equal, wanted ? extreme : static_cast<Number>(random_.below(10)), reading};
  }
  const bool smaller = wanted == (side == 0);
  result.relation = smaller ? Relation::AtMost : Relation::AtLeast;
  if (wanted != (n.op == Op::RealLessEqual)) {
    const Number gap = reading == Reading::Real
                           ? std::max(std::fabs(result.value) * (width == 32 ? 0x1p-22L : 0x1p-50L), 0x1p-100L)
                           : 1;
    result.value += smaller ? -gap : gap;
  }
  return result;
}

std::optional<LocalSearch::Target> LocalSearch::belowChoice(Target target) {
  const Node n = terms_.node(target.term);
  const Term chosen = model_.chosenBy(target.term);
  const bool mayStay = mayMeet(target, chosen);
  Target steer = truth(n.at[0], !model_.holds(n.at[0]));
  Term other = n.at[steer.value != 0 ? 1 : 2];
  if (n.op == Op::Select) {
    const std::span<const Term> table = terms_.tableOf(target.term);
    size_t entry = random_.below(table.size());
    for (size_t tries = mayStay ? kFewEntries : table.size(); tries > 0 && !isMet(target, table[entry]); --tries)
      entry = (entry + 1) % table.size();
    steer = {n.at[0], Relation::Equal, static_cast<Number>(entry), Reading::Signed};
    other = table[entry];
  }
  const bool ready = isMet(target, other);
  if (!ready && !mayMeet(target, other) && !mayStay) return std::nullopt;
  if (!mayStay) return steer;
  if (ready) {
    // A chosen variable can simply be set, which disturbs less than another choice does.
    if (random_.oneIn(terms_.op(chosen) == Op::Variable ? 16 : 2)) return steer;
  } else if (mayMeet(target, other) && random_.oneIn(8)) {
    return steer;
  }
  target.term = chosen;
  return target;
}

LocalSearch::Target LocalSearch::belowConversion(Target target) {
  const Node n = terms_.node(target.term);
  const bool toReal =
      n.op == Op::RealSqrt || n.op == Op::RealToReal || n.op == Op::SignedToReal || n.op == Op::UnsignedToReal;
  if (toReal != (target.reading == Reading::Real)) {
    target = {target.term, Relation::Equal,
              numberOf(bitsFor(target), n.width, toReal ? Reading::Real : Reading::Signed), Reading::Signed};
  }
  target.term = n.at[0];
  if (n.op == Op::RealSqrt) target.value *= target.value;
  if (n.op == Op::RealToInteger && target.relation == Relation::Equal && random_.oneIn(2))
    target.value += std::copysign(0.5L, target.value);
  if (n.op == Op::RealSqrt || n.op == Op::RealToReal || n.op == Op::RealToInteger) target.reading = Reading::Real;
  if (n.op == Op::SignExtend || n.op == Op::SignedToReal) target.reading = Reading::Signed;
  if (n.op == Op::ZeroExtend || n.op == Op::UnsignedToReal) target.reading = Reading::Unsigned;
  return target;
}

LocalSearch::Target LocalSearch::belowArithmetic(const Target& target) {
  const Node n = terms_.node(target.term);
  Reading reading = target.reading == Reading::Real ? Reading::Signed : target.reading;
  if (n.op >= Op::RealAdd) reading = Reading::Real;
  const unsigned side = freeOperand(n);
  const Number other = current(n.at[1 - side], n.op == Op::Add ? Reading::Signed : reading);
  const Number aim = target.value;
  const auto ask = [&](Number value, bool mirror = false) {
    return Target{n.at[side], mirrored(target.relation, mirror), value, reading};
  };
  const auto anyFactor = [&](unsigned operand) {
    return Target{n.at[operand], Relation::Equal, 1.0L + random_.below(random_.oneIn(2) ? 2 : 100), reading};
  };
  if (!std::isfinite(other)) return anyFactor(1 - side);
  switch (n.op) {
    case Op::Add:
    case Op::RealAdd: return ask(aim - other);
    case Op::Subtract:
    case Op::RealSubtract: return side == 0 ? ask(aim + other) : ask(other - aim, true);
    case Op::Multiply:
    case Op::RealMultiply: return other == 0 ? anyFactor(1 - side) : ask(aim / other, other < 0);
    case Op::UnsignedRemainder:
    case Op::SignedRemainder: {
      const Number dividend = current(n.at[0], reading);
      if (side == 1 || other == 0) return {n.at[1], Relation::AtLeast, std::fabs(aim) + 1, reading};
      return {n.at[0], Relation::Equal,
              dividend - std::fmod(dividend, other) + numberOf(bitsFor(target), n.width, reading), reading};
    }
    default: break;
  }
  if (other == 0) return anyFactor(1 - side);
  if (side == 1 && aim == 0) return {n.at[1], Relation::Equal, other * (random_.oneIn(2) ? 2 : -1), reading};
  if (side == 1) return ask(other / aim, other > 0);
  // An integer quotient keeps its remainder, which may be a packed field that another target has set.
  const Number remainder =
      reading == Reading::Real || random_.oneIn(4) ? 0 : std::fmod(current(n.at[0], reading), other);
  return ask(aim * other + remainder, other < 0);
}

LocalSearch::Target LocalSearch::belowBitwise(const Target& target) {
  const Node n = terms_.node(target.term);
  const unsigned side = n.op == Op::Not || (n.op >= Op::ShiftLeft && !terms_.isConstant(n.at[0])) ? 0 : freeOperand(n);
  const Term operand = n.at[side];
  const uint64_t other = n.op == Op::Not ? allOnes(n.width) : model_(n.at[1 - side]);
  if (target.reading == Reading::Real && (n.op == Op::Xor || n.op == Op::And)) {
    // The negation or the magnitude of a real.
    const bool negates = n.op == Op::Xor || current(operand, Reading::Real) < 0;
    if (n.op == Op::And && target.relation == Relation::AtMost)
      return {operand, Relation::Equal, target.value * random_.fraction(), target.reading};
    return {operand, mirrored(target.relation, negates), negates ? -target.value : target.value, target.reading};
  }
  const uint64_t now = model_(operand);
  const uint64_t aim =
      target.relation == Relation::Unequal && n.op == Op::And ? other & ~model_(target.term) : bitsFor(target);
  const uint64_t shift = other % 64;
  uint64_t bits = aim ^ other;
  if (n.op == Op::And) bits = aim | (now & ~other);
  if (n.op == Op::Or) bits = (aim & ~other) | (now & other & aim);
  if (n.op == Op::ShiftLeft) bits = aim >> shift;
  if (n.op == Op::ShiftRight || n.op == Op::ShiftRightSigned)
    bits = aim << shift | (now & ((uint64_t{1} << shift) - 1));
  if (n.op >= Op::ShiftLeft && side == 1) bits = random_.below(n.width);
  return {operand, Relation::Equal, static_cast<Number>(bits & allOnes(n.width)), Reading::Unsigned};
}

/// libm has no inverses, so descend on the distance to the target, with steps of every size.
LocalSearch::Target LocalSearch::byTrial(const Target& target) {
  const Node n = terms_.node(target.term);
  const unsigned side = freeOperand(n);
  const auto distanceAt = [&](double x) {
    const uint64_t bits = realBits(x, n.width);
    const Number gap = asReal(compute(n.op, n.width, n.width, side == 0 ? bits : model_(n.at[0]),
                                      side == 1 ? bits : model_(n.at[1]), n.at[2]),
                              n.width) -
                       target.value;
    if (std::isnan(gap) || (target.relation == Relation::Unequal && gap == 0))
      return std::numeric_limits<Number>::infinity();
    const bool met = target.relation == Relation::Unequal || (target.relation == Relation::AtLeast && gap >= 0) ||
                     (target.relation == Relation::AtMost && gap <= 0);
    return met ? 0 : std::fabs(gap);
  };
  double best = random_.oneIn(2) ? asReal(model_(n.at[side]), n.width) : random_.fraction() * 20 - 10;
  Number nearest = distanceAt(best);
  for (unsigned trial = 0; trial < kMostTrials && nearest > 0; ++trial) {
    const double direction = random_.fraction() - 0.5;
    const auto halvings = static_cast<int>(random_.below(trial < kCoarseTrials ? kCoarseStepSizes : kFineStepSizes));
    const double x = best + std::ldexp(direction, kLargestStepExponent - halvings);
    if (const Number distance = distanceAt(x); distance < nearest) {
      nearest = distance;
      best = x;
    }
  }
  Work::spend(kTicksForTrials);
  return {n.at[side], Relation::Equal, best, Reading::Real};
}

}  // namespace tecs::logic

#include "logic/local_search.h"

#include <algorithm>
#include <cmath>

namespace tecs::logic {
namespace {

constexpr unsigned kMovesBeforeRestart = 120;

}  // namespace

LocalSearch::LocalSearch(const Terms& terms, Assignment start, uint64_t seed)
    : terms_(terms),
      start_(std::move(start)),
      model_(terms,
             [this](Term v) { return values_.contains(v) ? values_.at(v) : allowedValue(terms_, v, start_(v)); }),
      random_(seed) {}

bool LocalSearch::satisfy(std::span<const Term> goals, const Budget& budget) {
  for (unsigned moves = 1, restartAt = kMovesBeforeRestart;; ++moves) {
    const auto open = std::ranges::find_if(goals, [&](Term goal) { return !model_.holds(goal); });
    if (open == goals.end()) return true;
    if (*open == kFalse || budget.exhausted()) return false;
    move(*open);
    if (moves == restartAt) {
      values_.clear();
      restartAt *= 3;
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

bool LocalSearch::granted(Wish wish, Term by) {
  const Number value = current(by, wish.reading);
  switch (wish.relation) {
    case Relation::Equal: return value == wish.value;
    case Relation::Unequal: return value != wish.value;
    case Relation::AtLeast: return value >= wish.value;
    default: return value <= wish.value;
  }
}

bool LocalSearch::mayGrant(const Wish& wish, Term by) const {
  const Bounds bounds = terms_.bounds(by);
  if (terms_.isConstant(by)) return false;
  if (wish.reading == Reading::Real || wish.relation == Relation::Unequal ||
      (wish.reading == Reading::Unsigned && bounds.low < 0))
    return true;
  return (wish.relation == Relation::AtMost || bounds.high >= wish.value) &&
         (wish.relation == Relation::AtLeast || bounds.low <= wish.value);
}

unsigned LocalSearch::freeOperand(const Node& n) {
  return terms_.isConstant(n.at[0]) ? 1 : terms_.isConstant(n.at[1]) ? 0 : static_cast<unsigned>(random_.below(2));
}

/// At the wish's edge, or some way past it, which leaves room for rounding and for other wishes.
uint64_t LocalSearch::bitsFor(const Wish& wish) {
  const unsigned width = terms_.width(wish.term);
  Number value = std::isfinite(wish.value) ? wish.value : static_cast<Number>(random_.below(100));
  const bool unequal = wish.relation == Relation::Unequal;
  const bool up = unequal ? !random_.oneIn(4) : wish.relation == Relation::AtLeast;
  if (unequal || (wish.relation != Relation::Equal && !random_.oneIn(wish.reading == Reading::Real ? 6 : 2))) {
    const Number step =
        random_.oneIn(3) ? std::fabs(value) * random_.fraction() : random_.below(uint64_t{1} << random_.below(10));
    value += up ? step + 1 : -step - 1;
    value = up ? std::floor(value) : std::ceil(value);
    if (unequal && value == wish.value) value += up ? 1 : -1;
  }
  if (wish.reading == Reading::Real) {
    const Number largest = width == 32 ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
    return realBits(static_cast<double>(std::clamp(value, -largest, largest)), width);
  }
  value = wish.relation == Relation::Equal ? std::round(value) : up ? std::ceil(value) : std::floor(value);
  if (wish.relation != Relation::Equal) {
    const bool isSigned = wish.reading == Reading::Signed;
    value = std::clamp<Number>(value, isSigned ? -static_cast<Number>(signBit(width)) : 0,
                               isSigned ? signBit(width) - 1 : allOnes(width));
  }
  return static_cast<uint64_t>(static_cast<__int128>(std::clamp(value, -0x1p100L, 0x1p100L))) & allOnes(width);
}

void LocalSearch::assign(const Wish& wish) {
  const uint64_t bits = bitsFor(wish);
  const bool allowed = allowedValue(terms_, wish.term, bits) == bits;
  values_.set(wish.term, allowed ? bits : allowedValue(terms_, wish.term, random_.next()));
}

void LocalSearch::move(Term goal) {
  for (std::optional<Wish> wish = truth(goal, true); wish && !terms_.isConstant(wish->term); wish = below(*wish)) {
    if (terms_.op(wish->term) == Op::Variable) return assign(*wish);
  }
}

std::optional<LocalSearch::Wish> LocalSearch::below(const Wish& given) {
  const Node n = terms_.node(given.term);
  const Wish wish = n.width == 1 ? truth(given.term, !model_.holds(given.term)) : given;
  if (isPredicate(n.op)) return belowComparison(wish);
  switch (n.op) {
    case Op::Ite:
    case Op::Select: return belowChoice(wish);
    case Op::And:
    case Op::Or: return n.width == 1 ? belowJunction(wish) : belowBitwise(wish);
    case Op::Not:
    case Op::Xor:
    case Op::ShiftLeft:
    case Op::ShiftRight:
    case Op::ShiftRightSigned: return belowBitwise(wish);
    case Op::Math: return byTrial(wish);
    default: return arity(n.op) == 1 ? belowConversion(wish) : belowArithmetic(wish);
  }
}

LocalSearch::Wish LocalSearch::belowJunction(const Wish& wish) {
  const Node n = terms_.node(wish.term);
  const bool wanted = wish.value != 0;
  // The first operand comes earlier in the code: an outer guard, or an earlier turn of a loop.
  const bool needsBoth = wanted == (n.op == Op::And);
  const bool second =
      model_.holds(n.at[0]) == wanted || (random_.oneIn(needsBoth ? 4 : 3) && model_.holds(n.at[1]) != wanted);
  return truth(n.at[second ? 1 : 0], wanted);
}

LocalSearch::Wish LocalSearch::belowComparison(const Wish& wish) {
  const Node n = terms_.node(wish.term);
  const bool wanted = wish.value != 0;
  const unsigned side = freeOperand(n);
  const unsigned width = terms_.width(n.at[0]);
  const Reading reading = n.op >= Op::RealEqual                   ? Reading::Real
                          : n.op == Op::UnsignedLess || width < 8 ? Reading::Unsigned
                                                                  : Reading::Signed;
  Wish result{n.at[side], wanted ? Relation::Equal : Relation::Unequal, current(n.at[1 - side], reading), reading};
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

std::optional<LocalSearch::Wish> LocalSearch::belowChoice(Wish wish) {
  const Node n = terms_.node(wish.term);
  const Term chosen = model_.chosenBy(wish.term);
  const bool mayStay = mayGrant(wish, chosen);
  Wish steer = truth(n.at[0], !model_.holds(n.at[0]));
  Term other = n.at[steer.value != 0 ? 1 : 2];
  if (n.op == Op::Select) {
    const std::span<const Term> table = terms_.tableOf(wish.term);
    size_t entry = random_.below(table.size());
    for (size_t tries = mayStay ? 4 : table.size(); tries > 0 && !granted(wish, table[entry]); --tries)
      entry = (entry + 1) % table.size();
    steer = {n.at[0], Relation::Equal, static_cast<Number>(entry), Reading::Signed};
    other = table[entry];
  }
  const bool ready = granted(wish, other);
  if (!ready && !mayGrant(wish, other) && !mayStay) return std::nullopt;
  if (!mayStay ||
      (ready ? random_.oneIn(terms_.op(chosen) == Op::Variable ? 16 : 2) : mayGrant(wish, other) && random_.oneIn(8)))
    return steer;
  wish.term = chosen;
  return wish;
}

LocalSearch::Wish LocalSearch::belowConversion(Wish wish) {
  const Node n = terms_.node(wish.term);
  const bool toReal =
      n.op == Op::RealSqrt || n.op == Op::RealToReal || n.op == Op::SignedToReal || n.op == Op::UnsignedToReal;
  if (toReal != (wish.reading == Reading::Real)) {
    wish = {wish.term, Relation::Equal, numberOf(bitsFor(wish), n.width, toReal ? Reading::Real : Reading::Signed),
            Reading::Signed};
  }
  wish.term = n.at[0];
  if (n.op == Op::RealSqrt) wish.value *= wish.value;
  if (n.op == Op::RealToInteger && wish.relation == Relation::Equal && random_.oneIn(2))
    wish.value += std::copysign(0.5L, wish.value);
  if (n.op == Op::RealSqrt || n.op == Op::RealToReal || n.op == Op::RealToInteger) wish.reading = Reading::Real;
  if (n.op == Op::SignExtend || n.op == Op::SignedToReal) wish.reading = Reading::Signed;
  if (n.op == Op::ZeroExtend || n.op == Op::UnsignedToReal) wish.reading = Reading::Unsigned;
  return wish;
}

LocalSearch::Wish LocalSearch::belowArithmetic(const Wish& wish) {
  const Node n = terms_.node(wish.term);
  const Reading reading = n.op >= Op::RealAdd             ? Reading::Real
                          : wish.reading == Reading::Real ? Reading::Signed
                                                          : wish.reading;
  const unsigned side = freeOperand(n);
  const Number other = current(n.at[1 - side], n.op == Op::Add ? Reading::Signed : reading);
  const Number target = wish.value;
  const auto ask = [&](Number value, bool mirror = false) {
    return Wish{n.at[side], mirrored(wish.relation, mirror), value, reading};
  };
  const auto anyFactor = [&](unsigned operand) {
    return Wish{n.at[operand], Relation::Equal, 1.0L + random_.below(random_.oneIn(2) ? 2 : 100), reading};
  };
  if (!std::isfinite(other)) return anyFactor(1 - side);
  switch (n.op) {
    case Op::Add:
    case Op::RealAdd: return ask(target - other);
    case Op::Subtract:
    case Op::RealSubtract: return side == 0 ? ask(target + other) : ask(other - target, true);
    case Op::Multiply:
    case Op::RealMultiply: return other == 0 ? anyFactor(1 - side) : ask(target / other, other < 0);
    case Op::UnsignedRemainder:
    case Op::SignedRemainder: {
      const Number dividend = current(n.at[0], reading);
      if (side == 1 || other == 0) return {n.at[1], Relation::AtLeast, std::fabs(target) + 1, reading};
      return {n.at[0], Relation::Equal,
              dividend - std::fmod(dividend, other) + numberOf(bitsFor(wish), n.width, reading), reading};
    }
    default: break;
  }
  if (other == 0) return anyFactor(1 - side);
  if (side == 1)
    return target == 0 ? Wish{n.at[1], Relation::Equal, other * (random_.oneIn(2) ? 2 : -1), reading}
                       : ask(other / target, other > 0);
  // An integer quotient keeps its remainder, which may be a packed field that another wish has set.
  const Number remainder =
      reading == Reading::Real || random_.oneIn(4) ? 0 : std::fmod(current(n.at[0], reading), other);
  return ask(target * other + remainder, other < 0);
}

LocalSearch::Wish LocalSearch::belowBitwise(const Wish& wish) {
  const Node n = terms_.node(wish.term);
  const unsigned side = n.op == Op::Not || (n.op >= Op::ShiftLeft && !terms_.isConstant(n.at[0])) ? 0 : freeOperand(n);
  const Term operand = n.at[side];
  const uint64_t other = n.op == Op::Not ? allOnes(n.width) : model_(n.at[1 - side]);
  if (wish.reading == Reading::Real && (n.op == Op::Xor || n.op == Op::And)) {
    // The negation or the magnitude of a real.
    const bool negates = n.op == Op::Xor || current(operand, Reading::Real) < 0;
    if (n.op == Op::And && wish.relation == Relation::AtMost)
      return {operand, Relation::Equal, wish.value * random_.fraction(), wish.reading};
    return {operand, mirrored(wish.relation, negates), negates ? -wish.value : wish.value, wish.reading};
  }
  const uint64_t now = model_(operand);
  const uint64_t target =
      wish.relation == Relation::Unequal && n.op == Op::And ? other & ~model_(wish.term) : bitsFor(wish);
  const uint64_t shift = other % 64;
  uint64_t bits = target ^ other;
  if (n.op == Op::And) bits = target | (now & ~other);
  if (n.op == Op::Or) bits = (target & ~other) | (now & other & target);
  if (n.op == Op::ShiftLeft) bits = target >> shift;
  if (n.op == Op::ShiftRight || n.op == Op::ShiftRightSigned)
    bits = target << shift | (now & ((uint64_t{1} << shift) - 1));
  if (n.op >= Op::ShiftLeft && side == 1) bits = random_.below(n.width);
  return {operand, Relation::Equal, static_cast<Number>(bits & allOnes(n.width)), Reading::Unsigned};
}

/// libm has no inverses, so descend on the distance to the wish, with steps of every size.
LocalSearch::Wish LocalSearch::byTrial(const Wish& wish) {
  const Node n = terms_.node(wish.term);
  const unsigned side = freeOperand(n);
  const auto distanceAt = [&](double x) {
    const uint64_t bits = realBits(x, n.width);
    const Number gap = asReal(compute(n.op, n.width, n.width, side == 0 ? bits : model_(n.at[0]),
                                      side == 1 ? bits : model_(n.at[1]), n.at[2]),
                              n.width) -
                       wish.value;
    if (std::isnan(gap) || (wish.relation == Relation::Unequal && gap == 0))
      return std::numeric_limits<Number>::infinity();
    const bool met = wish.relation == Relation::Unequal || (wish.relation == Relation::AtLeast && gap >= 0) ||
                     (wish.relation == Relation::AtMost && gap <= 0);
    return met ? 0 : std::fabs(gap);
  };
  double best = random_.oneIn(2) ? asReal(model_(n.at[side]), n.width) : random_.fraction() * 20 - 10;
  Number nearest = distanceAt(best);
  for (unsigned trial = 0; trial < 600 && nearest > 0; ++trial) {
    const double x =
        best + std::ldexp(random_.fraction() - 0.5, 24 - static_cast<int>(random_.below(trial < 200 ? 32 : 70)));
    if (const Number distance = distanceAt(x); distance < nearest) {
      nearest = distance;
      best = x;
    }
  }
  Work::spend(30);
  return {n.at[side], Relation::Equal, best, Reading::Real};
}

}  // namespace tecs::logic

#include "logic/integer_terms.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "support/work.h"

namespace tecs::logic {

namespace {

// A longer table is a free value.
constexpr size_t kLongestTable = 64;
// Keeps the range of every product inside 128 bits.
constexpr int64_t kLargestFactor = int64_t{1} << 32;
constexpr unsigned kLeastUnwrappedBits = 32;
// The cost of making a formula.
constexpr Ticks kTicksPerTerm = 3;

}  // namespace

z3::expr IntegerTerms::numeral(Wide value) { return context_.int_val(fmt::format("{}", value).c_str()); }

IntegerTerms::Range IntegerTerms::rangeOf(Term t, bool isSigned) const {
  const Bounds bounds = terms_.bounds(t);
  if (isSigned || bounds.low >= 0) return {bounds.low, bounds.high};
  return {0, allOnes(terms_.width(t))};
}

/// A constant is taken as signed, so that adding all ones is subtracting one.
IntegerTerms::Residue IntegerTerms::operand(Term t, bool isSigned) {
  isSigned = isSigned || terms_.isConstant(t);
  return {number(t, isSigned), rangeOf(t, isSigned)};
}

z3::expr IntegerTerms::wrapped(const Residue& residue, unsigned width, bool isSigned) {
  const Wide modulus = Wide{1} << width;
  const Wide low = isSigned ? -modulus / 2 : 0;
  const Wide high = low + modulus - 1;
  const z3::expr& value = residue.value;
  const bool mayBeLow = residue.range.low < low;
  const bool mayBeHigh = residue.range.high > high;
  if (residue.range.low < low - modulus || residue.range.high > high + modulus) {
    const z3::expr fits = value >= numeral(low) && value <= numeral(high);
    return z3::ite(fits, value, z3::mod(value - numeral(low), numeral(modulus)) + numeral(low));
  }
  const z3::expr raised = mayBeLow ? z3::ite(value < numeral(low), value + numeral(modulus), value) : value;
  return mayBeHigh ? z3::ite(value > numeral(high), value - numeral(modulus), raised) : raised;
}

z3::expr IntegerTerms::newUnknown(Term t, const z3::sort& sort) {
  return unknowns_.emplace_back(t, context_.constant(context_.int_symbol(static_cast<int>(unknowns_.size())), sort))
      .second;
}

z3::expr IntegerTerms::unknownNumber(Term t, bool isSigned) {
  const unsigned width = terms_.width(t);
  if (const auto other = numbers_.find({t, !isSigned}); other != numbers_.end())
    return wrapped({other->second, rangeOf(t, !isSigned)}, width, isSigned);

  z3::expr value = newUnknown(t, context_.int_sort());
  const Bounds bounds = terms_.bounds(t);
  const bool isUnbounded =
      wrapping_ == Wrapping::Ignored && isSigned && width >= kLeastUnwrappedBits && bounds == Bounds::any(width);
  const Range range = rangeOf(t, isSigned);
  if (!isUnbounded) ranges_.push_back(value >= numeral(range.low) && value <= numeral(range.high));
  if (bounds.small == 0) return value;

  z3::expr_vector allowed(context_);
  for (uint64_t left = bounds.small; left != 0; left &= left - 1) {
    const int bits = std::countr_zero(left);
    allowed.push_back(value == numeral(isSigned ? asSigned(bits, width) : bits));
  }
  ranges_.push_back(z3::mk_or(allowed));
  return value;
}

z3::expr IntegerTerms::chosen(Term select, const std::function<z3::expr(Term)>& entry) {
  const z3::expr index = number(terms_.node(select).at[0], false);
  const std::span<const Term> table = terms_.tableOf(select);
  // Assigning to a z3::expr leaks what it held, so each link is a new one.
  std::vector<z3::expr> chain{entry(table.back())};
  for (size_t i = table.size() - 1; i-- > 0;)
    chain.push_back(z3::ite(index == numeral(i), entry(table[i]), chain.back()));
  return chain.back();
}

z3::expr IntegerTerms::truth(Term t) {
  if (const auto known = truths_.find(t); known != truths_.end()) return known->second;
  Work::spend(kTicksPerTerm);
  return truths_.emplace(t, newTruth(t)).first->second;
}

z3::expr IntegerTerms::newTruth(Term t) {
  const Node n = terms_.node(t);
  const Term a = n.at[0];
  const Term b = n.at[1];
  const auto exceeds = [&](const z3::expr& exact) {
    const Bounds all = Bounds::any(terms_.width(a));
    return exact < numeral(all.low) || exact > numeral(all.high);
  };

  switch (n.op) {
    case Op::Constant: return context_.bool_val(t == kTrue);
    case Op::Not: return !truth(a);
    case Op::And: return truth(a) && truth(b);
    case Op::Or: return truth(a) || truth(b);
    case Op::Xor: return truth(a) != truth(b);
    case Op::Ite: return z3::ite(truth(a), truth(b), truth(n.at[2]));
    case Op::Truncate: return wrapped(operand(a, true), 1, false) == 1;
    case Op::Equal: {
      const bool isSigned = !numbers_.contains({a, false});
      return number(a, isSigned) == number(b, isSigned);
    }
    case Op::UnsignedLess: return number(a, false) < number(b, false);
    case Op::SignedLess: return number(a, true) < number(b, true);
    case Op::AddOverflows: return exceeds(number(a, true) + number(b, true));
    case Op::SubtractOverflows: return exceeds(number(a, true) - number(b, true));
    case Op::MultiplyOverflows:
      if (terms_.isConstant(b)) return exceeds(number(a, true) * number(b, true));
      break;
    case Op::Select:
      if (terms_.tableOf(t).size() <= kLongestTable) return chosen(t, [&](Term entry) { return truth(entry); });
      break;
    default: break;
  }
  return newUnknown(t, context_.bool_sort());
}

z3::expr IntegerTerms::number(Term t, bool isSigned) {
  // Both readings agree on what is never negative.
  isSigned = isSigned || terms_.bounds(t).low >= 0;
  if (!isSigned && wrapping_ == Wrapping::Ignored && terms_.width(t) >= kLeastUnwrappedBits && !terms_.isConstant(t)) {
    if (terms_.op(t) == Op::Variable && unsignedVariables_.insert(t).second) ranges_.push_back(number(t, true) >= 0);
    isSigned = true;
  }
  if (const auto known = numbers_.find({t, isSigned}); known != numbers_.end()) return known->second;
  Work::spend(kTicksPerTerm);
  return numbers_.emplace(std::pair(t, isSigned), newNumber(t, isSigned)).first->second;
}

z3::expr IntegerTerms::newNumber(Term t, bool isSigned) {
  const Node n = terms_.node(t);
  const Term a = n.at[0];
  if (n.op == Op::Constant)
    return isSigned ? numeral(asSigned(terms_.valueOf(t), n.width)) : numeral(terms_.valueOf(t));
  if (n.width == 1) return z3::ite(truth(t), numeral(isSigned ? -1 : 1), numeral(0));

  switch (n.op) {
    case Op::Ite: return z3::ite(truth(a), number(n.at[1], isSigned), number(n.at[2], isSigned));
    case Op::ZeroExtend: return number(a, false);
    case Op::SignExtend:
    case Op::Truncate: return wrapped(operand(a, true), n.width, isSigned);
    case Op::Not: return numeral(isSigned ? Wide{-1} : Wide{allOnes(n.width)}) - number(a, isSigned);
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply: return arithmetic(t, isSigned);
    case Op::Select:
      if (terms_.tableOf(t).size() > kLongestTable) return unknownNumber(t, isSigned);
      return chosen(t, [&](Term entry) { return number(entry, isSigned); });
    default:
      return arity(n.op) == 2 && terms_.isConstant(n.at[1]) ? byConstant(t, isSigned) : unknownNumber(t, isSigned);
  }
}

z3::expr IntegerTerms::arithmetic(Term t, bool isSigned) {
  const Node n = terms_.node(t);
  const Bounds factor = terms_.bounds(n.at[1]);
  const bool isLinear = n.op != Op::Multiply ||
                        (terms_.isConstant(n.at[1]) && factor.low > -kLargestFactor && factor.low < kLargestFactor);
  if (!isLinear) return unknownNumber(t, isSigned);

  const Residue a = operand(n.at[0], isSigned);
  const Residue b = operand(n.at[1], isSigned);
  const auto result = [&](const z3::expr& exact, Wide one, Wide other) {
    if (wrapping_ == Wrapping::Ignored && isSigned && n.width >= kLeastUnwrappedBits) return exact;
    return wrapped({exact, {std::min(one, other), std::max(one, other)}}, n.width, isSigned);
  };
  if (n.op == Op::Add) return result(a.value + b.value, a.range.low + b.range.low, a.range.high + b.range.high);
  if (n.op == Op::Subtract) return result(a.value - b.value, a.range.low - b.range.high, a.range.high - b.range.low);
  return result(a.value * b.value, a.range.low * factor.low, a.range.high * factor.low);
}

/// Z3's quotient rounds down, and its remainder is never negative.
z3::expr IntegerTerms::byConstant(Term t, bool isSigned) {
  const Node n = terms_.node(t);
  const Term a = n.at[0];
  const uint64_t constant = terms_.valueOf(n.at[1]);
  const auto readAs = [&](bool signedResult, const z3::expr& value) {
    return wrapped({value, rangeOf(t, signedResult)}, n.width, isSigned);
  };

  if ((n.op == Op::ShiftRight || n.op == Op::ShiftRightSigned) && constant < n.width) {
    const bool keepsSign = n.op == Op::ShiftRightSigned;
    return readAs(keepsSign, number(a, keepsSign) / numeral(Wide{1} << constant));
  }
  if (n.op == Op::And && std::has_single_bit(constant + 1))
    return readAs(false, wrapped(operand(a, true), std::bit_width(constant), false));
  if (terms_.bounds(n.at[1]).low <= 0) return unknownNumber(t, isSigned);

  const z3::expr divisor = numeral(constant);
  if (n.op == Op::UnsignedDivide) return readAs(false, number(a, false) / divisor);
  if (n.op == Op::UnsignedRemainder) return readAs(false, z3::mod(number(a, false), divisor));
  if (n.op != Op::SignedDivide && n.op != Op::SignedRemainder) return unknownNumber(t, isSigned);
  const z3::expr dividend = number(a, true);
  const z3::expr quotient = z3::ite(dividend >= 0, dividend / divisor, -(-dividend / divisor));
  return readAs(true, n.op == Op::SignedDivide ? quotient : dividend - quotient * divisor);
}

}  // namespace tecs::logic

#include "logic/linear.h"

#include <algorithm>

namespace tecs::logic {

namespace {

/// What is added in a sum, and what is taken from it.
std::pair<Term, Term> sidesOf(Terms& terms, const LinearSum& sum) {
  // One number alone is compared in its own width, as the program would.
  if (sum.parts.size() == 1 && (sum.parts[0].first == 1 || sum.parts[0].first == -1)) {
    const auto& [factor, number] = sum.parts[0];
    const Bounds all = Bounds::any(terms.width(number.term));
    const __int128 limit = -__int128{factor} * sum.constant;
    if (number.isSigned && limit >= all.low && limit <= all.high) {
      const Term constant = terms.constant(static_cast<uint64_t>(limit), terms.width(number.term));
      return factor == 1 ? std::pair(number.term, constant) : std::pair(constant, number.term);
    }
  }

  Term added = terms.constant(0, 64);
  Term taken = added;
  for (const auto& [factor, number] : sum.parts) {
    const uint64_t size = factor > 0 ? factor : -static_cast<uint64_t>(factor);
    const Term part =
        terms.binary(Op::Multiply, terms.resize(number.term, 64, number.isSigned), terms.constant(size, 64));
    Term& side = factor > 0 ? added : taken;
    side = terms.binary(Op::Add, side, part);
  }
  const bool goesLeft = terms.isConstant(added) || (sum.constant > 0 && !terms.isConstant(taken));
  if (goesLeft) return {terms.binary(Op::Add, added, terms.constant(sum.constant, 64)), taken};
  return {added, terms.binary(Op::Subtract, taken, terms.constant(sum.constant, 64))};
}

}  // namespace

Term isZero(Terms& terms, const LinearSum& sum) {
  const auto [added, taken] = sidesOf(terms, sum);
  return terms.equal(added, taken);
}

Term isPositive(Terms& terms, const LinearSum& sum) {
  const auto [added, taken] = sidesOf(terms, sum);
  return terms.binary(Op::SignedLess, taken, added);
}

}  // namespace tecs::logic

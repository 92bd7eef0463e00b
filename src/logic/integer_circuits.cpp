#include "logic/integer_circuits.h"

#include <algorithm>

namespace tecs::logic {

Bits constantBits(uint64_t value, size_t width) {
  Bits bits(width, kZero);
  for (size_t i = 0; i < std::min<size_t>(width, 64); ++i) bits[i] = (value >> i & 1) != 0 ? kOne : kZero;
  return bits;
}

Bits inverted(Bits a) {
  for (Bit& bit : a) bit = !bit;
  return a;
}

Bits resized(Bits a, size_t width, Bit fill) {
  a.resize(width, fill);
  return a;
}

Bits IntegerCircuits::bitwise(Bit (Gates::*gate)(Bit, Bit), const Bits& a, const Bits& b) const {
  Bits result(a.size());
  for (size_t i = 0; i < a.size(); ++i) result[i] = (gates_.*gate)(a[i], b[i]);
  return result;
}

Bits IntegerCircuits::choose(Bit condition, const Bits& then, const Bits& otherwise) const {
  Bits result(then.size());
  for (size_t i = 0; i < then.size(); ++i) result[i] = gates_.choose(condition, then[i], otherwise[i]);
  return result;
}

Bit IntegerCircuits::anySet(std::span<const Bit> a) const {
  // From the top, so that comparisons of one word with several small constants share their gates.
  Bit any = kZero;
  for (size_t i = a.size(); i-- > 0;) any = gates_.either(any, a[i]);
  return any;
}

Bit IntegerCircuits::less(Bits a, Bits b, bool isSigned) const {
  if (isSigned) std::swap(a.back(), b.back());
  Bit borrow = kZero;
  for (size_t i = 0; i < a.size(); ++i) borrow = gates_.majority(!a[i], b[i], borrow);
  return borrow;
}

Bits IntegerCircuits::add(const Bits& a, const Bits& b, Bit carry) const {
  Bits sum(a.size());
  for (size_t i = 0; i < a.size(); ++i) {
    sum[i] = gates_.differ(gates_.differ(a[i], b[i]), carry);
    carry = gates_.majority(a[i], b[i], carry);
  }
  return sum;
}

Bits IntegerCircuits::negatedIf(Bit condition, const Bits& a) const {
  return add(bitwise(&Gates::differ, a, Bits(a.size(), condition)), Bits(a.size(), kZero), condition);
}

Bits IntegerCircuits::multiply(const Bits& a, const Bits& b) const {
  if (std::ranges::count(a, kZero) > std::ranges::count(b, kZero)) return multiply(b, a);
  Bits product(a.size(), kZero);
  for (size_t shift = 0; shift < b.size(); ++shift) {
    if (b[shift] == kZero) continue;
    Bits row(a.size(), kZero);
    for (size_t i = shift; i < a.size(); ++i) row[i] = gates_.both(a[i - shift], b[shift]);
    product = add(product, row);
  }
  return product;
}

Bit IntegerCircuits::signedProductOverflows(const Bits& a, const Bits& b) const {
  // Either the operands' significant bits are too many, or one more bit holds the exact product.
  const size_t top = a.size() - 1;
  Bit overflows = kZero;
  Bit aReaches = kZero;
  for (size_t i = 1; i < top; ++i) {
    aReaches = gates_.either(aReaches, gates_.differ(a[top - i], a[top]));
    overflows = gates_.either(overflows, gates_.both(aReaches, gates_.differ(b[i], b[top])));
  }
  const Bits product = multiply(resized(a, top + 2, a[top]), resized(b, top + 2, b[top]));
  return gates_.either(overflows, gates_.differ(product[top], product[top + 1]));
}

IntegerCircuits::Division IntegerCircuits::divideUnsigned(const Bits& a, const Bits& b) const {
  // A divisor with leading zeros, such as a constant, needs only a short remainder.
  size_t significant = b.size();
  while (significant > 1 && b[significant - 1] == kZero) --significant;
  Bits quotient(a.size());
  Bits remainder;
  for (size_t i = a.size(); i-- > 0;) {
    remainder.insert(remainder.begin(), a[i]);
    const size_t used = remainder.size();
    const Bits divisor = resized(b, used);
    quotient[i] = gates_.both(!anySet(std::span(b).subspan(used)), !less(remainder, divisor, false));
    remainder = choose(quotient[i], subtract(remainder, divisor), remainder);
    if (used > significant) remainder.pop_back();
  }
  return {quotient, choose(anySet(b), resized(remainder, a.size()), a)};
}

IntegerCircuits::Division IntegerCircuits::divide(const Bits& a, const Bits& b, bool isSigned) const {
  if (!isSigned) return divideUnsigned(a, b);
  const Division plain = divideUnsigned(negatedIf(a.back(), a), negatedIf(b.back(), b));
  return {negatedIf(gates_.differ(a.back(), b.back()), plain.quotient), negatedIf(a.back(), plain.remainder)};
}

Bits IntegerCircuits::shiftLeft(Bits a, const Bits& count) const {
  std::ranges::reverse(a);
  a = shiftRight(std::move(a), count, kZero);
  std::ranges::reverse(a);
  return a;
}

Bits IntegerCircuits::shiftRight(Bits a, const Bits& count, Bit fill) const {
  size_t stage = 0;
  for (; stage < count.size() && size_t{1} << stage < a.size(); ++stage) {
    a = choose(count[stage], resized(Bits(a.begin() + (ptrdiff_t{1} << stage), a.end()), a.size(), fill), a);
  }
  return choose(anySet(std::span(count).subspan(stage)), Bits(a.size(), fill), a);
}

}  // namespace tecs::logic

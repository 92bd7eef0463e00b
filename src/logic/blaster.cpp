#include "logic/blaster.h"

#include <algorithm>

#include "logic/real_circuits.h"

namespace tecs::logic {
namespace {

// An operator of more gates than this is put off until a model gets it wrong. A higher limit saves rounds of
// refinement, and builds more that no question needs.
constexpr size_t kHardCost = 1000;
// Roots and plain logic tell the solver most for their cost, so they may pass an allowance by this many gates.
constexpr size_t kOverdraft = 30'000;
constexpr int64_t kLargestIndex = 1'024;
// An equality is split into at most this many cases, and linked to this many others. The cost is quadratic in it.
constexpr size_t kMostCases = 32;
// Narrower words are compared bit by bit, which is cheaper than transitivity.
constexpr size_t kLeastBitsForTransitivity = 16;
// A large table is tied to its entries one index at a time. After this many, building it whole is cheaper.
constexpr ptrdiff_t kPinsBeforeOpening = 6;
// What counts as a small integer or a round real. Tighter limits read better, and more often have to be given up.
constexpr size_t kLeastBitsForModesty = 32;
constexpr unsigned kModestIntegerBits = 20;
constexpr unsigned kModestFractionBits = 10;
constexpr double kLargestModestReal = 0x1p20;
constexpr double kLeastModestReal = 0x1p-4;
// The cost of choosing the terms to open. Their gates are charged where they are made.
constexpr size_t kTermsPerTick = 4;

/// Such as the index at which a search stops. A chain of those is plain logic in all but its width.
bool choosesAConstant(const Terms& terms, Term t) {
  const Node n = terms.node(t);
  return n.op == Op::Ite && (terms.isConstant(n.at[1]) || terms.isConstant(n.at[2])) && terms.bounds(t).low >= -1 &&
         terms.bounds(t).high < kLargestIndex;
}

}  // namespace

Blaster::Blaster(const Terms& terms, Gates& gates, Assignment idle, bool modestyWanted)
    : terms_(terms), gates_(gates), circuits_(gates), idle_(std::move(idle)), modestyWanted_(modestyWanted) {}

bool Blaster::isOpaque(Term t) const { return terms_.op(t) == Op::Math && !ir::roundingOf(terms_.node(t).at[2]); }

/// A rough count of the gates of a term's own operator. It only decides what is built first.
size_t Blaster::costOf(Term t) const {
  const Node n = terms_.node(t);
  if (arity(n.op) == 0) return 0;
  const size_t w = terms_.width(n.at[0]);
  switch (n.op) {
    case Op::Not:
    case Op::ZeroExtend:
    case Op::SignExtend:
    case Op::Truncate: return 1;
    case Op::Ite: return n.width;
    case Op::Select: return terms_.tableOf(t).size() * n.width;
    case Op::Multiply:
    case Op::MultiplyOverflows:
      return 3 * w * (terms_.isConstant(n.at[1]) ? std::popcount(terms_.valueOf(n.at[1])) : w / 2);
    case Op::UnsignedDivide:
    case Op::UnsignedRemainder:
    case Op::SignedDivide:
    case Op::SignedRemainder:
      return 5 * w * (terms_.isConstant(n.at[1]) ? std::bit_width(terms_.valueOf(n.at[1])) : w / 2);
    case Op::RealAdd:
    case Op::RealSubtract:
    case Op::RealToReal:
    case Op::SignedToReal:
    case Op::UnsignedToReal:
    case Op::RealToInteger: return 60 * w;
    case Op::RealMultiply: return 4 * w * w;
    case Op::RealDivide:
    case Op::RealSqrt: return 10 * w * w;
    case Op::Math: return 15 * w;
    case Op::And:
    case Op::Or:
    case Op::Xor:
    case Op::Equal: return w;
    default: return 3 * w;
  }
}

Bits Blaster::copyOf(Term t) const {
  const std::span<const Bit> bits = bitsOf(t);
  return {bits.begin(), bits.end()};
}

void Blaster::store(Term t, const Bits& bits) {
  offsets_.set(t, static_cast<uint32_t>(bits_.size()));
  bits_.insert(bits_.end(), bits.begin(), bits.end());
}

Bits Blaster::freeBits(Term t, uint64_t idle) {
  const Bounds bounds = terms_.bounds(t);
  const unsigned width = terms_.width(t);
  const unsigned used = bounds.low >= 0 ? std::bit_width(static_cast<uint64_t>(bounds.high)) : width;
  Bits bits(width, kZero);
  for (unsigned i = 0; i < used; ++i) bits[i] = gates_.input((idle >> i & 1) != 0);
  if (bounds.small != 0 && bounds.small != Bounds::any(width).small) {
    Bit allowed = kZero;
    for (uint64_t value = 0; value < 64; ++value) {
      if ((bounds.small >> value & 1) != 0)
        allowed = gates_.either(allowed, circuits_.equal(bits, constantBits(value, width)));
    }
    gates_.require({allowed});
  }
  return bits;
}

Bit Blaster::isModest(Term variable, const Bits& bits) {
  if (!terms_.isReal(variable)) return !circuits_.anySet(std::span(bits).subspan(kModestIntegerBits));
  const unsigned fraction = bits.size() == 32 ? 23 : 52;
  const Bits magnitude(bits.begin(), bits.end() - 1);
  const auto below = [&](double limit) {
    return circuits_.less(magnitude, constantBits(realBits(limit, bits.size()), magnitude.size()), false);
  };
  const Bit round = !circuits_.anySet(std::span(bits).first(fraction - kModestFractionBits));
  const Bit notHuge = below(kLargestModestReal);
  const Bit notTiny = !below(kLeastModestReal);
  return gates_.both(gates_.both(round, notHuge), gates_.either(notTiny, !circuits_.anySet(bits)));
}

void Blaster::ensureBits(Term t) {
  if (has(t)) return;
  if (terms_.isConstant(t)) {
    store(t, constantBits(terms_.valueOf(t), terms_.width(t)));
  } else if (terms_.op(t) == Op::Variable) {
    const Bits bits = freeBits(t, idle_(t));
    store(t, bits);
    variables_.push_back(t);
    if (modestyWanted_ && bits.size() >= kLeastBitsForModesty) preferences_.push_back(isModest(t, bits));
  } else {
    store(t, freeBits(t, 0));
    cuts_.set(t, true);
    // Its range often answers the question, and then its thousands of gates are never built.
    if (const RealRange range = givesReal(terms_.op(t)) ? realRanges_.of(t) : RealRange(); range != RealRange())
      gates_.require({liesWithin(circuits_, copyOf(t), range)});
  }
}

void Blaster::tie(Bit condition, const Bits& a, const Bits& b) {
  for (size_t i = 0; i < a.size(); ++i) {
    gates_.require({!condition, !a[i], b[i]});
    gates_.require({!condition, a[i], !b[i]});
  }
}

void Blaster::open(std::span<const Term> roots, Allowance allowance) {
  // Breadth first, so that what is put off lies far from the question.
  TermSet seen;
  std::vector<Term> chosen;
  size_t spent = 0;
  const auto consider = [&](Term t, bool isRoot) {
    if (arity(terms_.op(t)) == 0 || isOpaque(t) || (has(t) && !(isRoot && isCut(t)))) return;
    const size_t cost = costOf(t);
    const bool postponed = cost > kHardCost && (!allowance.hardOperators || terms_.op(t) == Op::Select);
    // The first root is always opened, so that every round makes progress.
    const bool favoured = cost == 1 || choosesAConstant(terms_, t) || (isRoot && cost <= kHardCost);
    const bool tooExpensive = spent != 0 && spent + cost > allowance.gates + (favoured ? kOverdraft : 0);
    if ((!isRoot && postponed) || tooExpensive || !seen.insert(t)) return;
    spent += cost;
    chosen.push_back(t);
  };
  for (const Term root : roots) consider(root, true);
  for (size_t next = 0; next < chosen.size(); ++next) {
    terms_.forEachOperand(chosen[next], [&](Term operand) { consider(operand, false); });
  }
  std::ranges::sort(chosen);
  for (const Term t : chosen) {
    terms_.forEachOperand(t, [&](Term operand) { ensureBits(operand); });
    const Bits bits = circuitOf(t);
    if (isCut(t)) {
      tie(kOne, copyOf(t), bits);
      cuts_.set(t, false);
    } else {
      store(t, bits);
    }
  }
  for (const Term root : roots) ensureBits(root);
  Work::spend(chosen.size() / kTermsPerTick);
}

bool Blaster::prefersPins(Term cut) const {
  if (terms_.op(cut) != Op::Select) return isOpaque(cut);
  const ptrdiff_t pins = std::distance(pins_.lower_bound({cut, 0, 0}), pins_.lower_bound({cut + uint64_t{1}, 0, 0}));
  return costOf(cut) > kHardCost && pins < kPinsBeforeOpening;
}

void Blaster::pin(Term cut, uint64_t a, uint64_t b, Allowance allowance) {
  const Node n = terms_.node(cut);
  const auto bitsAfterOpening = [&](Term t) {
    if (!has(t)) open({&t, 1}, allowance);
    return copyOf(t);
  };
  const auto is = [&](Term t, uint64_t value) {
    return circuits_.equal(bitsAfterOpening(t), constantBits(value, terms_.width(t)));
  };
  pins_.insert({cut, a, b});
  const Bit atPoint = is(n.at[0], a);
  if (n.op == Op::Math) {
    tie(gates_.both(atPoint, is(n.at[1], b)), copyOf(cut),
        constantBits(compute(n.op, n.width, n.width, a, b, n.at[2]), n.width));
  } else {
    const std::span<const Term> table = terms_.tableOf(cut);
    const Bits entry = bitsAfterOpening(table[std::min<uint64_t>(a, table.size() - 1)]);
    tie(atPoint, copyOf(cut), entry);
    preferences_.push_back(atPoint);
  }
}

Bits Blaster::selection(Term t) {
  const std::span<const Term> table = terms_.tableOf(t);
  const Bits index = copyOf(terms_.node(t).at[0]);
  std::vector<Bits> level;
  for (const Term entry : table) level.push_back(copyOf(entry));
  for (size_t bit = 0; level.size() > 1; ++bit) {
    std::vector<Bits> next;
    for (size_t i = 0; i < level.size(); i += 2) {
      next.push_back(i + 1 < level.size() ? circuits_.choose(index[bit], level[i + 1], level[i]) : level[i]);
    }
    level = std::move(next);
  }
  return circuits_.choose(circuits_.less(index, constantBits(table.size(), index.size()), false), level[0],
                          copyOf(table.back()));
}

/// Gives up, with a large count, past kMostCases.
size_t Blaster::casesOf(Term t, size_t counted, size_t depth) const {
  if (terms_.op(t) != Op::Ite || isCut(t) || counted > kMostCases) return counted + 1;
  if (depth > kMostCases) return counted + depth;
  return casesOf(terms_.node(t).at[2], casesOf(terms_.node(t).at[1], counted, depth + 1), depth + 1);
}

/// Equalities are split over small choices and told about transitivity. Without that, "these ids all
/// differ" is worked out bit by bit for every pair.
Bit Blaster::equality(Term a, Term b) {
  if (a == b) return kOne;
  if (const auto known = equalities_[a].find(b); known != equalities_[a].end()) return known->second;
  if (terms_.op(a) != Op::Ite || isCut(a)) std::swap(a, b);
  const bool splits = terms_.op(a) == Op::Ite && !isCut(a) && casesOf(a, 0) * casesOf(b, 0) <= kMostCases;
  Bit result;
  if (splits) {
    const Node n = terms_.node(a);
    const Bit then = equality(n.at[1], b);
    result = gates_.choose(bitsOf(n.at[0])[0], then, equality(n.at[2], b));
  } else {
    result = circuits_.equal(copyOf(a), copyOf(b));
  }
  if (splits || result.isConstant()) return result;
  if (equalities_[b].size() < equalities_[a].size()) std::swap(a, b);
  for (const auto& [third, withA] : equalities_[a]) {
    const auto withB = equalities_[b].find(third);
    if (withB == equalities_[b].end() || equalities_[a].size() > kMostCases) continue;
    gates_.require({!withA, !withB->second, result});
    gates_.require({!withA, !result, withB->second});
    gates_.require({!withB->second, !result, withA});
  }
  return equalities_[a][b] = equalities_[b][a] = result;
}

Bits Blaster::circuitOf(Term t) {
  const Node n = terms_.node(t);
  const Bits a = copyOf(n.at[0]);
  const Bits b = arity(n.op) > 1 ? copyOf(n.at[1]) : Bits();
  const auto signChanges = [&](Bit signsAgree, const Bits& result) {
    return Bits{gates_.both(signsAgree, gates_.differ(a.back(), result.back()))};
  };
  switch (n.op) {
    case Op::Not: return inverted(a);
    case Op::ZeroExtend:
    case Op::Truncate: return resized(a, n.width);
    case Op::SignExtend: return resized(a, n.width, a.back());
    case Op::And: return circuits_.bitwise(&Gates::both, a, b);
    case Op::Or: return circuits_.bitwise(&Gates::either, a, b);
    case Op::Xor: return circuits_.bitwise(&Gates::differ, a, b);
    case Op::Add: return circuits_.add(a, b);
    case Op::Subtract: return circuits_.subtract(a, b);
    case Op::Multiply: return circuits_.multiply(a, b);
    case Op::UnsignedDivide:
    case Op::SignedDivide: return circuits_.divide(a, b, n.op == Op::SignedDivide).quotient;
    case Op::UnsignedRemainder:
    case Op::SignedRemainder: return circuits_.divide(a, b, n.op == Op::SignedRemainder).remainder;
    case Op::ShiftLeft: return circuits_.shiftLeft(a, b);
    case Op::ShiftRight: return circuits_.shiftRight(a, b, kZero);
    case Op::ShiftRightSigned: return circuits_.shiftRight(a, b, a.back());
    case Op::Equal: return {a.size() >= kLeastBitsForTransitivity ? equality(n.at[0], n.at[1]) : circuits_.equal(a, b)};
    case Op::UnsignedLess:
    case Op::SignedLess: return {circuits_.less(a, b, n.op == Op::SignedLess)};
    case Op::AddOverflows: {
      const Bits sum = circuits_.add(a, b);
      return signChanges(!gates_.differ(a.back(), b.back()), sum);
    }
    case Op::SubtractOverflows: {
      const Bits difference = circuits_.subtract(a, b);
      return signChanges(gates_.differ(a.back(), b.back()), difference);
    }
    case Op::MultiplyOverflows: return {circuits_.signedProductOverflows(a, b)};
    case Op::Ite: return circuits_.choose(a[0], b, copyOf(n.at[2]));
    case Op::Select: return selection(t);
    case Op::Math: return roundedToWhole(circuits_, *ir::roundingOf(n.at[2]), a);
    default: return realCircuit(circuits_, n.op, n.width, a, b);
  }
}

}  // namespace tecs::logic

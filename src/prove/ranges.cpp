#include "prove/ranges.h"

#include <algorithm>

namespace tecs::prove {

using logic::Bounds;
using logic::Op;
using logic::Term;

namespace {

// A range that has grown this often is widened. More growths find tighter ranges, and each costs a pass over all terms.
constexpr uint8_t kMostGrowths = 4;
// A value moves one memory further in each cycle, so this is the longest chain of delays that is followed.
constexpr unsigned kMostCycles = 200;
// The cost of a pass.
constexpr size_t kTermsForATick = 256;

Bounds within(const Bounds& a, const Bounds& b, unsigned width) {
  const uint64_t small = a.small != 0 && b.small != 0 ? a.small & b.small : a.small | b.small;
  return small != 0 ? Bounds::among(small, width)
                    : Bounds::between(std::max(a.low, b.low), std::min(a.high, b.high), width);
}

class Ranges {
 public:
  Ranges(const ir::Program& program, System& system)
      : program_(program),
        circuit_(system.circuit()),
        terms_(system.terms()),
        ranges_(system.originalTerms()),
        changed_(ranges_.size(), 1),
        growths_(circuit_.symbols.size()) {
    for (Term t = 0; t < ranges_.size(); ++t) {
      const bool isState = terms_.op(t) == Op::Variable && system.isState(t);
      ranges_[t] = isState ? Bounds::exactly(system.initialValue(t), terms_.width(t)) : terms_.bounds(t);
    }
  }

  /// One more cycle. Whether any memory's range grows.
  bool grow() {
    for (Term t = 0; t < ranges_.size(); ++t) {
      if (arity(terms_.op(t)) == 0) continue;
      bool isStale = false;
      terms_.forEachOperand(t, [&](Term operand) { isStale |= changed_[operand] != 0; });
      const Bounds range = isStale ? within(computed(t), terms_.bounds(t), terms_.width(t)) : ranges_[t];
      changed_[t] = range != ranges_[t] ? 1 : 0;
      ranges_[t] = range;
    }
    Work::spend(ranges_.size() / kTermsForATick);
    std::ranges::fill(changed_, 0);
    bool grew = false;
    for (size_t i = 0; i < circuit_.symbols.size(); ++i) {
      const symbolic::Symbol& symbol = circuit_.symbols[i];
      if (symbol.role != symbolic::Role::State) continue;
      const Bounds joined = ranges_[symbol.variable].joined(ranges_[symbol.next]);
      if (joined == ranges_[symbol.variable]) continue;
      const Bounds range = widened(symbol.variable, joined, ++growths_[i] > kMostGrowths);
      if (range == ranges_[symbol.variable]) continue;
      ranges_[symbol.variable] = range;
      changed_[symbol.variable] = 1;
      grew = true;
    }
    return grew;
  }

  RangeArgument argument() {
    RangeArgument argument;
    for (const Term probe : circuit_.probes) {
      if (probe < ranges_.size() && probe != logic::kFalse && ranges_[probe].isAlwaysFalse())
        argument.selection.roots.push_back(probe);
    }
    for (std::vector<Term> pending = argument.selection.roots; !pending.empty();) {
      const Term t = pending.back();
      pending.pop_back();
      if (ranges_[t] == terms_.bounds(t) || !argument.selection.kept.insert(t)) continue;
      if (terms_.op(t) == Op::Variable) addFacts(t, argument.facts);
      addCauses(t, argument.selection.kept, pending);
    }
    return argument;
  }

 private:
  ir::Scalar scalarOf(Term variable) const { return circuit_.typeOf(program_, variable).scalar; }

  /// A range is of the bits read as signed, so it is given up where it would say nothing that a reader can follow.
  Bounds widened(Term variable, Bounds range, bool keepsGrowing) const {
    const Bounds any = terms_.bounds(variable);
    if (any.small != 0) return within(range, any, terms_.width(variable));
    if (keepsGrowing && range.small == 0) {
      if (range.low < ranges_[variable].low) range.low = any.low;
      if (range.high > ranges_[variable].high) range.high = any.high;
    }
    const ir::Scalar scalar = scalarOf(variable);
    return ir::isReal(scalar) || (!ir::isSigned(scalar) && range.low < 0) ? any : range;
  }

  Bounds computed(Term t) const {
    const logic::Node n = terms_.node(t);
    const Bounds& a = ranges_[n.at[0]];
    if (n.op == Op::Ite)
      return a.isExact() ? ranges_[n.at[a.low != 0 ? 1 : 2]] : ranges_[n.at[1]].joined(ranges_[n.at[2]]);
    if (n.op == Op::Select) {
      const std::span<const Term> table = terms_.tableOf(t);
      const auto last = static_cast<int64_t>(table.size() - 1);
      Bounds range = ranges_[table[a.low < 0 ? last : std::min(a.high, last)]];
      for (int64_t i = std::max<int64_t>(a.low, 0); i <= std::min(a.high, last); ++i)
        range = range.joined(ranges_[table[i]]);
      return range;
    }
    return boundsOfValues(n.op, n.width, terms_.width(n.at[0]), a, ranges_[n.at[arity(n.op) - 1]], n.at[2]);
  }

  bool isDecidedByOneOperand(Term t) const {
    if (terms_.width(t) != 1) return false;
    return (terms_.op(t) == Op::And && ranges_[t].isAlwaysFalse()) ||
           (terms_.op(t) == Op::Or && ranges_[t].isAlwaysTrue());
  }

  /// The terms from whose ranges that of `t` follows.
  void addCauses(Term t, const logic::TermSet& kept, std::vector<Term>& causes) const {
    const logic::Node n = terms_.node(t);
    if (n.op == Op::Variable) return causes.push_back(circuit_.symbolOf(t).next);
    if (n.op == Op::Ite && ranges_[n.at[0]].isExact()) {
      causes.insert(causes.end(), {n.at[0], n.at[ranges_[n.at[0]].low != 0 ? 1 : 2]});
    } else if (isDecidedByOneOperand(t)) {
      const auto decides = [&](Term operand) { return ranges_[operand] == ranges_[t]; };
      // An operand that is kept anyway makes the abstraction no larger.
      const bool takesSecond = decides(n.at[1]) && (kept.contains(n.at[1]) || !decides(n.at[0]));
      causes.push_back(n.at[takesSecond ? 1 : 0]);
    } else {
      terms_.forEachOperand(t, [&](Term operand) { causes.push_back(operand); });
    }
  }

  void addFacts(Term variable, std::vector<Cube>& facts) {
    const Bounds range = ranges_[variable];
    const Bounds any = terms_.bounds(variable);
    const auto constant = [&](int64_t value) { return terms_.constant(value, terms_.width(variable)); };
    if (range.isExact()) return facts.push_back({terms_.negation(terms_.equal(variable, constant(range.low)))});
    uint64_t holes = any.small & ~range.small;
    if (any.small == 0) {
      const bool isSigned = ir::isSigned(scalarOf(variable));
      const Op less = isSigned ? Op::SignedLess : Op::UnsignedLess;
      if (range.low > (isSigned ? any.low : 0)) facts.push_back({terms_.binary(less, variable, constant(range.low))});
      if (range.high < any.high || !isSigned) facts.push_back({terms_.binary(less, constant(range.high), variable)});
      if (range.small != 0) holes = Bounds::between(range.low, range.high, terms_.width(variable)).small & ~range.small;
    }
    for (; holes != 0; holes &= holes - 1) facts.push_back({terms_.equalTo(variable, std::countr_zero(holes))});
  }

  const ir::Program& program_;
  const symbolic::Circuit& circuit_;
  logic::Terms& terms_;
  /// By term.
  std::vector<Bounds> ranges_;
  std::vector<uint8_t> changed_;
  /// By symbol.
  std::vector<uint8_t> growths_;
};

}  // namespace

RangeArgument argueByRanges(const ir::Program& program, System& system, const Deadline& deadline) {
  Ranges ranges(program, system);
  for (unsigned cycles = 1; ranges.grow(); ++cycles) {
    if (cycles == kMostCycles || deadline.expired()) return {};
  }
  return ranges.argument();
}

}  // namespace tecs::prove

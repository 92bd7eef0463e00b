#include "causes/value_sets.h"

#include <algorithm>
#include <utility>

namespace tecs::causes {
namespace {

using ir::Op;
using ir::Scalar;
using ir::Word;

constexpr size_t kMostValues = 128;
// A counter gains one value in each cycle, so this bounds how long it takes to settle.
constexpr size_t kMostComputedValues = 4;

uint64_t pairOf(uint32_t a, uint32_t b) { return uint64_t{a} << 32 | b; }

template <class Number>
Word compared(Op op, Number a, Number b) {
  bool holds = a >= b;
  if (op == Op::Equal) holds = a == b;
  if (op == Op::NotEqual) holds = a != b;
  if (op == Op::Less) holds = a < b;
  if (op == Op::LessEqual) holds = a <= b;
  if (op == Op::Greater) holds = a > b;
  return holds ? 1 : 0;
}

/// A float's sum, product or quotient is the double's, rounded.
std::optional<Word> onReals(Op op, Scalar to, double a, double b) {
  if (ir::isComparison(op)) return compared(op, a, b);
  if (!ir::isReal(to)) return std::nullopt;
  switch (op) {
    case Op::Convert: return ir::fromReal(to, a);
    case Op::Negate: return ir::fromReal(to, -a);
    case Op::Add: return ir::fromReal(to, a + b);
    case Op::Subtract: return ir::fromReal(to, a - b);
    case Op::Multiply: return ir::fromReal(to, a * b);
    default: return std::nullopt;
  }
}

/// Nothing where the result is not worth knowing.
std::optional<Word> resultOf(Op op, Scalar from, Scalar to, Word a, Word b) {
  if (ir::isReal(from)) return onReals(op, to, ir::toReal(from, a), ir::toReal(from, b));
  if (ir::isReal(to)) return ir::bitsOf(from) < 64 ? onReals(op, to, ir::toNumber(from, a), 0) : std::nullopt;
  if (ir::isComparison(op))
    return ir::isSigned(from) ? compared(op, static_cast<int64_t>(a), static_cast<int64_t>(b)) : compared(op, a, b);
  const bool arePositive = static_cast<int64_t>(a) >= 0 && static_cast<int64_t>(b) > 0;
  switch (op) {
    case Op::Convert: return ir::normalize(to, a);
    case Op::Negate: return ir::normalize(to, -a);
    case Op::Complement: return ir::normalize(to, ~a);
    case Op::Add: return ir::normalize(to, a + b);
    case Op::Subtract: return ir::normalize(to, a - b);
    case Op::Multiply: return ir::normalize(to, a * b);
    case Op::BitAnd: return a & b;
    case Op::BitOr: return a | b;
    case Op::BitXor: return ir::normalize(to, a ^ b);
    case Op::Divide: return arePositive ? std::optional(a / b) : std::nullopt;
    case Op::Remainder: return arePositive ? std::optional(a % b) : std::nullopt;
    default: return std::nullopt;
  }
}

}  // namespace

Blame ValueSet::blameOf(Word value) const {
  const auto found = std::ranges::lower_bound(cases, value, {}, &Case::first);
  return found != cases.end() && found->first == value ? found->second : others;
}

std::optional<std::vector<Word>> ValueSet::possibleValues() const {
  if (others == kPossible) return std::nullopt;
  std::vector<Word> values;
  for (const auto& [value, blame] : cases) {
    if (blame == kPossible) values.push_back(value);
  }
  return values;
}

ValueSets::ValueSets() {
  intern({});
  intern({.others = kPossible});
}

SetId ValueSets::intern(ValueSet set) {
  std::erase_if(set.cases, [&](const ValueSet::Case& each) { return each.second == set.others; });
  if (set.cases.empty()) set.isPointer = false;
  const auto [entry, isNew] = numbers_.try_emplace(set, static_cast<SetId>(sets_.size()));
  if (!isNew) return entry->second;
  Summary summary{{set.others, set.blameOf(0)}};
  for (const auto& [value, blame] : set.cases) {
    if (value != 0) summary.truth.whenTrue = blames.either(summary.truth.whenTrue, blame);
  }
  summary.any = blames.either(summary.truth.whenTrue, summary.truth.whenFalse);
  summary.isFixed = set.others != kPossible && std::ranges::count(set.cases, kPossible, &ValueSet::Case::second) == 1;
  summaries_.push_back(summary);
  sets_.push_back(std::move(set));
  return entry->second;
}

SetId ValueSets::make(ValueSet set) {
  std::ranges::sort(set.cases);
  std::vector<ValueSet::Case> distinct;
  for (const auto& [value, blame] : set.cases) {
    if (distinct.empty() || distinct.back().first != value) distinct.emplace_back(value, blame);
    distinct.back().second = blames.either(distinct.back().second, blame);
  }
  set.cases = std::move(distinct);
  if (set.cases.size() > kMostValues && !set.isPointer) {
    for (const ValueSet::Case& each : set.cases) set.others = blames.either(set.others, each.second);
    set.cases.clear();
  }
  return intern(std::move(set));
}

SetId ValueSets::only(Word value, bool isPointer) {
  if (isPointer) return intern({{{value, kPossible}}, kImpossible, true});
  const auto [entry, isNew] = constants_.try_emplace(value);
  if (isNew) entry->second = intern({{{value, kPossible}}});
  return entry->second;
}

SetId ValueSets::inputOf(const ir::Type& type) {
  if (type.kind == ir::TypeKind::Bool) return of({});
  if (type.kind != ir::TypeKind::Enum || type.enumerators.empty()) return kAnyValue;
  ValueSet set;
  for (const ir::Enumerator& each : type.enumerators)
    set.cases.emplace_back(ir::normalize(type.scalar, static_cast<Word>(each.value)), kPossible);
  return make(std::move(set));
}

SetId ValueSets::of(Truth truth) {
  const auto [entry, isNew] = truths_.try_emplace(pairOf(truth.whenTrue, truth.whenFalse));
  if (isNew) entry->second = intern({{{0, truth.whenFalse}, {1, truth.whenTrue}}});
  return entry->second;
}

SetId ValueSets::possibleIn(SetId id) {
  const auto [entry, isNew] = possible_.try_emplace(id);
  if (!isNew) return entry->second;
  ValueSet set = sets_[id];
  for (ValueSet::Case& each : set.cases) each.second = std::min(each.second, kImpossible);
  set.others = std::min(set.others, kImpossible);
  return entry->second = intern(std::move(set));
}

SetId ValueSets::joined(SetId a, SetId b) {
  if (a > b) std::swap(a, b);
  if (a == b || a == kNoValue) return b;
  if (a == kAnyValue) return a;
  const auto [entry, isNew] = joins_.try_emplace(pairOf(a, b));
  if (!isNew) return entry->second;
  const ValueSet& left = sets_[a];
  const ValueSet& right = sets_[b];
  ValueSet set{.others = blames.either(left.others, right.others), .isPointer = left.isPointer || right.isPointer};
  for (const auto& [value, blame] : left.cases)
    set.cases.emplace_back(value, blames.either(blame, right.blameOf(value)));
  for (const auto& [value, blame] : right.cases)
    set.cases.emplace_back(value, blames.either(blame, left.blameOf(value)));
  return entry->second = make(std::move(set));
}

SetId ValueSets::blamed(SetId id, Blame blame) {
  if (blame == kPossible || id == kNoValue) return id;
  const auto [entry, isNew] = blamed_.try_emplace(pairOf(id, blame));
  if (!isNew) return entry->second;
  ValueSet set = sets_[id];
  for (ValueSet::Case& each : set.cases) each.second = Blames::both(blame, each.second);
  set.others = Blames::both(blame, set.others);
  return entry->second = intern(std::move(set));
}

SetId ValueSets::filtered(SetId id, const std::vector<Word>& values, bool areKept) {
  const ValueSet& whole = sets_[id];
  ValueSet set{.others = areKept ? kImpossible : whole.others};
  for (const Word value : values) set.cases.emplace_back(value, areKept ? whole.blameOf(value) : kImpossible);
  for (const ValueSet::Case& each : whole.cases) {
    if (!areKept && std::ranges::count(values, each.first) == 0) set.cases.push_back(each);
  }
  return make(std::move(set));
}

SetId ValueSets::computed(const ir::Expr& expr, Scalar from, SetId a, SetId b) {
  const auto [entry, isNew] = results_.try_emplace({expr.op, from, expr.scalar, a, b});
  if (isNew) entry->second = compute(expr, from, a, b);
  return entry->second;
}

/// `open` is the blame of an operand having a value that is not listed.
SetId ValueSets::equality(const ValueSet& a, const ValueSet& b, bool isEqual, Blame open) {
  Blame same = Blames::both(a.others, b.others);
  Blame different = open;
  for (const auto& [value, blame] : a.cases) {
    same = blames.either(same, Blames::both(blame, b.blameOf(value)));
    for (const auto& [other, otherBlame] : b.cases) {
      if (value != other) different = blames.either(different, Blames::both(blame, otherBlame));
    }
  }
  for (const auto& [value, blame] : b.cases) same = blames.either(same, Blames::both(a.blameOf(value), blame));
  return of(isEqual ? Truth{same, different} : Truth{different, same});
}

SetId ValueSets::compute(const ir::Expr& expr, Scalar from, SetId a, SetId b) {
  // The bits of a union that are not yet assigned may be masked away.
  if (a == kNoValue) a = kAnyValue;
  if (b == kNoValue) b = expr.b == ir::kNone ? only(0) : kAnyValue;
  const ValueSet& left = sets_[a];
  const ValueSet& right = sets_[b];
  Blame open =
      blames.either(Blames::both(left.others, summaries_[b].any), Blames::both(right.others, summaries_[a].any));
  if ((expr.op == Op::Equal || expr.op == Op::NotEqual) && !ir::isReal(from))
    return equality(left, right, expr.op == Op::Equal, open);
  ValueSet set;
  for (const auto& [first, firstBlame] : left.cases) {
    for (const auto& [second, secondBlame] : right.cases) {
      const Blame blame = Blames::both(firstBlame, secondBlame);
      const std::optional<Word> result = resultOf(expr.op, from, expr.scalar, first, second);
      if (!result) open = blames.either(open, blame);
      if (result && blame != kImpossible) set.cases.emplace_back(*result, blame);
    }
  }
  if (ir::isComparison(expr.op)) return joined(make(std::move(set)), of({open, open}));
  set = sets_[make(std::move(set))];
  if (expr.op != Op::Convert) {
    const bool areTooManyPossible =
        static_cast<size_t>(std::ranges::count(set.cases, kPossible, &ValueSet::Case::second)) > kMostComputedValues;
    if (areTooManyPossible) return kAnyValue;
    if (set.cases.size() > kMostComputedValues) {
      for (ValueSet::Case& each : set.cases) {
        if (each.second != kPossible) open = blames.either(open, std::exchange(each.second, kImpossible));
      }
    }
  }
  return joined(intern(std::move(set)), intern({.others = open}));
}

}  // namespace tecs::causes

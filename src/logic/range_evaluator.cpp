#include "logic/range_evaluator.h"

#include <algorithm>

#include "support/work.h"

namespace tecs::logic {

namespace {

// The cost of evaluating.
constexpr size_t kStepsPerTick = 64;
// An enumeration, and a variable with at most this many values, is split wherever it stands in an open condition.
constexpr __int128 kFewValues = 4;
constexpr size_t kMostTermsSearched = 200;

}  // namespace

void RangeEvaluator::reset() {
  ranges_.clear();
  values_.clear();
  narrowings_.clear();
  stamps_ = 0;
}

Bounds RangeEvaluator::rangeOf(Term variable) const {
  return ranges_.contains(variable) ? ranges_.at(variable).range : terms_.bounds(variable);
}

void RangeEvaluator::narrow(Term variable, const Bounds& range) {
  const uint32_t level = ranges_.contains(variable) ? ranges_.at(variable).level : 0;
  narrowings_.push_back({variable, {rangeOf(variable), level}, ++stamps_});
  ranges_.set(variable, {range, static_cast<uint32_t>(depth())});
}

void RangeEvaluator::widen() {
  ranges_.set(narrowings_.back().variable, narrowings_.back().before);
  narrowings_.pop_back();
}

/// A single value stays right under further narrowings. A range could get narrower, so it is computed again.
const RangeEvaluator::Value* RangeEvaluator::known(Term t) const {
  const Value* value = values_.find(t);
  if (value == nullptr || value->level > depth() || value->levelStamp != stampAt(value->level)) return nullptr;
  return value->range.isExact() || value->stamp == stampAt(depth()) ? value : nullptr;
}

Term RangeEvaluator::finish(Term t, const Bounds& range, uint32_t level) {
  values_.set(t, {range, level, stampAt(level), stampAt(depth())});
  return kNoTerm;
}

std::optional<Bounds> RangeEvaluator::operator()(Term t) {
  if (const Value* value = known(t)) return value->range;
  for (pending_.assign(1, t); !pending_.empty();) {
    const Term needed = advance(pending_.back());
    if (needed == pending_.back()) return std::nullopt;
    if (needed == kNoTerm) {
      pending_.pop_back();
    } else {
      pending_.push_back(needed);
    }
    if (++steps_ % kStepsPerTick == 0) Work::spend(1);
  }
  return values_.at(t).range;
}

std::optional<Bounds> RangeEvaluator::truthOf(Term t) {
  const std::optional<Bounds> truth = (*this)(t);
  return truth && !truth->isExact() && findSplit(t) ? std::nullopt : truth;
}

Term RangeEvaluator::advance(Term t) {
  const Node n = terms_.node(t);
  if (n.op == Op::Constant) return finish(t, terms_.bounds(t), 0);
  if (n.op == Op::Variable) return finish(t, rangeOf(t), ranges_.contains(t) ? ranges_.at(t).level : 0);
  const Value* a = known(n.at[0]);
  if (a == nullptr) return n.at[0];
  if (n.op == Op::Ite || n.op == Op::Select) return advanceChoice(t, *a);

  const auto decides = [&](const Value& operand) {
    return n.width == 1 &&
           (n.op == Op::And ? operand.range.isAlwaysFalse() : n.op == Op::Or && operand.range.isAlwaysTrue());
  };
  if (decides(*a)) return finish(t, a->range, a->level);
  const Value* b = arity(n.op) == 1 ? a : known(n.at[1]);
  if (b == nullptr) return n.at[1];
  if (decides(*b)) return finish(t, b->range, b->level);
  return finish(t, boundsOfValues(n.op, n.width, terms_.width(n.at[0]), a->range, b->range, n.at[2]),
                std::max(a->level, b->level));
}

Term RangeEvaluator::advanceChoice(Term t, const Value& selector) {
  const Node n = terms_.node(t);
  const Bounds& index = selector.range;
  const std::array arms{n.at[1], n.at[2]};
  std::span<const Term> options = arms;
  if (n.op == Op::Select) {
    options = terms_.tableOf(t);
    const auto last = static_cast<int64_t>(options.size() - 1);
    if (index.low >= 0) options = options.first(std::min(index.high, last) + 1).subspan(std::min(index.low, last));
  } else if (index.isExact()) {
    options = options.subspan(index.low != 0 ? 0 : 1, 1);
  } else if (findSplit(n.at[0])) {
    return t;
  }

  std::optional<Bounds> range;
  uint32_t level = selector.level;
  for (const Term option : options) {
    const Value* value = known(option);
    if (value == nullptr) return option;
    range = range ? range->joined(value->range) : value->range;
    level = std::max(level, value->level);
  }
  return finish(t, *range, level);
}

/// Whether one side of an open comparison is a variable or a step from one, and the other a single value within its
/// range.
bool RangeEvaluator::splitsAtLimit(const Node& comparison, unsigned side) {
  const Value* other = known(comparison.at[1 - side]);
  Term compared = chosenIn(comparison.at[side]);
  int64_t step = 0;
  if (const Node sum = terms_.node(compared); sum.op == Op::Add && terms_.isConstant(sum.at[1])) {
    step = terms_.bounds(sum.at[1]).low;
    compared = chosenIn(sum.at[0]);
  }
  const Op op = terms_.op(compared);
  const Term variable = op == Op::ZeroExtend || op == Op::SignExtend ? chosenIn(terms_.node(compared).at[0]) : compared;
  if (other == nullptr || !other->range.isExact() || terms_.op(variable) != Op::Variable) return false;

  const Bounds range = rangeOf(variable);
  __int128 at = __int128{other->range.low} - step;
  if (op == Op::ZeroExtend && range.high < 0) at -= __int128{1} << terms_.width(variable);
  if (comparison.op == Op::Equal ? at == range.low : side == 1) ++at;
  // Read as unsigned, a word jumps between -1 and zero.
  if ((op == Op::ZeroExtend || comparison.op == Op::UnsignedLess) && range.low < 0 && range.high >= 0) at = 0;
  split_ = {variable, static_cast<int64_t>(at)};
  return at > range.low && at <= range.high;
}

/// Goes down through the open operands, in the order of the code, to a variable that is compared or has few values.
bool RangeEvaluator::findSplit(Term t) {
  std::vector<Term> open{t};
  for (size_t searched = 0; !open.empty() && searched < kMostTermsSearched; ++searched) {
    const Term part = chosenIn(open.back());
    open.pop_back();
    const Value* value = known(part);
    if (value == nullptr || value->range.isExact()) continue;
    const Node n = terms_.node(part);
    const bool hasFew = terms_.bounds(part).small != 0 || __int128{value->range.high} - value->range.low < kFewValues;
    if (n.op == Op::Variable && hasFew) {
      split_ = {part, value->range.low + 1};
      return true;
    }

    if (n.op >= Op::Equal && n.op <= Op::SignedLess && (splitsAtLimit(n, 0) || splitsAtLimit(n, 1))) return true;
    for (unsigned i = arity(n.op); i-- > 0;) open.push_back(n.at[i]);
  }
  return false;
}

Term RangeEvaluator::chosenIn(Term t) const {
  while (terms_.op(t) == Op::Ite) {
    const Value* condition = known(terms_.node(t).at[0]);
    if (condition == nullptr || !condition->range.isExact()) break;
    t = terms_.node(t).at[condition->range.low != 0 ? 1 : 2];
  }
  return t;
}

}  // namespace tecs::logic

#include "logic/evaluator.h"

#include <algorithm>

#include "support/work.h"

namespace tecs::logic {
namespace {

// The cost of evaluating.
constexpr size_t kStepsPerTick = 128;

}  // namespace

uint64_t allowedValue(const Terms& terms, Term variable, uint64_t wish) {
  wish &= allOnes(terms.width(variable));
  const Bounds bounds = terms.bounds(variable);
  const bool isAllowed = bounds.small == 0 || (wish < 64 && (bounds.small >> wish & 1) != 0);
  return isAllowed ? wish : std::countr_zero(bounds.small);
}

uint64_t Evaluator::operator()(Term t) {
  if (const uint64_t* known = values_.find(t)) return *known;
  pending_.push_back(t);
  while (!pending_.empty()) {
    const Term needed = advance(pending_.back());
    if (needed == kNoTerm) {
      pending_.pop_back();
    } else {
      pending_.push_back(needed);
    }
    if (++steps_ % kStepsPerTick == 0) Work::spend(1);
  }
  return values_.at(t);
}

Term Evaluator::chosenBy(Term choice) {
  const Node n = terms_.node(choice);
  const uint64_t selector = (*this)(n.at[0]);
  if (n.op == Op::Ite) return n.at[selector != 0 ? 1 : 2];
  const std::span<const Term> table = terms_.tableOf(choice);
  return table[std::min<uint64_t>(selector, table.size() - 1)];
}

Term Evaluator::advance(Term t) {
  const Node n = terms_.node(t);
  const auto finish = [&](uint64_t value) {
    values_.set(t, value);
    return kNoTerm;
  };
  if (n.op == Op::Constant) return finish(terms_.valueOf(t));
  if (n.op == Op::Variable) return finish(assignment_(t));
  const uint64_t* a = values_.find(n.at[0]);
  if (a == nullptr) return n.at[0];
  if (n.op == Op::Ite || n.op == Op::Select) {
    const Term chosen = chosenBy(t);
    const uint64_t* value = values_.find(chosen);
    return value != nullptr ? finish(*value) : chosen;
  }
  if (arity(n.op) == 1) return finish(compute(n.op, n.width, terms_.width(n.at[0]), *a, 0));
  if ((n.op == Op::And && *a == 0) || (n.op == Op::Or && *a == allOnes(n.width))) return finish(*a);
  const uint64_t* b = values_.find(n.at[1]);
  if (b == nullptr) return n.at[1];
  return finish(compute(n.op, n.width, terms_.width(n.at[0]), *a, *b, n.at[2]));
}

}  // namespace tecs::logic

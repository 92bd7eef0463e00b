#include "prove/counters.h"

#include <bit>
#include <set>

#include "support/work.h"

namespace tecs::prove {

using logic::Op;
using logic::Term;

namespace {

// The cost of following choices.
constexpr size_t kTermsPerTick = 8;

/// The bits that are set in any of its steps. Zero if it is no counter.
uint64_t stepBitsOf(const System& system, Term memory) {
  const logic::Terms& terms = system.terms();
  uint64_t bits = 0;
  // Each with whether it is part of a sum.
  std::set<std::pair<Term, bool>> seen;
  for (std::vector<std::pair<Term, bool>> pending{{system.circuit().symbolOf(memory).next, false}}; !pending.empty();) {
    const auto [t, isAdded] = pending.back();
    pending.pop_back();
    if (t == memory || !seen.emplace(t, isAdded).second) continue;
    const logic::Node n = terms.node(t);
    if (n.op == Op::Constant) {
      bits |= isAdded ? terms.valueOf(t) : 0;
    } else if (n.op == Op::Ite) {
      pending.insert(pending.end(), {{n.at[1], isAdded}, {n.at[2], isAdded}});
    } else if (n.op == Op::Add || n.op == Op::Subtract) {
      pending.insert(pending.end(), {{n.at[0], true}, {n.at[1], true}});
    } else if (n.op == Op::ZeroExtend && terms.width(n.at[0]) == 1) {
      bits |= isAdded ? 1 : 0;
    } else if (n.op == Op::ZeroExtend || n.op == Op::SignExtend || n.op == Op::Truncate) {
      pending.emplace_back(n.at[0], isAdded);
    } else {
      return 0;
    }
  }
  Work::spend(seen.size() / kTermsPerTick);
  return bits;
}

}  // namespace

std::vector<Counter> countersAmong(System& system, std::span<const Term> memories) {
  logic::Terms& terms = system.terms();
  std::vector<Counter> counters;
  for (const Term memory : memories) {
    const uint64_t steps = terms.width(memory) == 1 ? 0 : stepBitsOf(system, memory);
    if (steps == 0) continue;
    counters.push_back({memory});
    if (steps % 2 != 0) continue;
    const uint64_t mask = logic::allOnes(std::countr_zero(steps));
    const Term lowBits = terms.both(memory, terms.constant(mask, terms.width(memory)));
    counters.back().isOffGrid = terms.negation(terms.equalTo(lowBits, system.initialValue(memory) & mask));
  }
  return counters;
}

}  // namespace tecs::prove

#include "logic/term_map.h"

#include "support/work.h"

namespace tecs::logic {
namespace {

// The cost of walking terms.
constexpr size_t kTermsPerTick = 64;

}  // namespace

std::vector<Term> variablesOf(const Terms& terms, std::span<const Term> roots, TermSet& seen) {
  std::vector<Term> variables;
  std::vector<Term> pending;
  const auto reach = [&](Term t) {
    if (seen.insert(t)) pending.push_back(t);
  };
  for (const Term root : roots) reach(root);
  size_t visited = 0;
  for (; !pending.empty(); ++visited) {
    const Term t = pending.back();
    pending.pop_back();
    if (terms.op(t) == Op::Variable) variables.push_back(t);
    terms.forEachOperand(t, reach);
  }
  Work::spend(visited / kTermsPerTick);
  return variables;
}

std::vector<Term> variablesOf(const Terms& terms, Term root) {
  TermSet seen;
  return variablesOf(terms, {&root, 1}, seen);
}

}  // namespace tecs::logic

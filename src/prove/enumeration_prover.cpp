#include "prove/enumeration_prover.h"

#include <algorithm>

#include "prove/state_set.h"

namespace tecs::prove {

using logic::Term;

EnumerationProver::EnumerationProver(const ir::Program& program, symbolic::Circuit& circuit, std::vector<Term> memories,
                                     std::unique_ptr<Evidence> states, uint64_t seed)
    : memories_(std::move(memories)), states_(std::move(states)), induction_(program, circuit, *states_, seed) {
  Samples samples(circuit, *states_);
  samples.refresh();
  if (const std::optional<Term> isListed = stateSetOf(circuit.terms, samples, memories_))
    induction_.suggest({circuit.terms.negation(*isListed)});
}

bool EnumerationProver::covers(Term bad) const {
  const System& system = induction_.system();
  const auto isListed = [&](Term v) { return !system.isState(v) || std::ranges::binary_search(memories_, v); };
  return !resistant_.contains(bad) && std::ranges::all_of(variablesOf(system.terms(), bad), isListed);
}

std::optional<Proof> EnumerationProver::ruleOut(const Target& target, const Budget& budget) {
  std::optional<Proof> proof = induction_.mine(target, false, budget);
  if (!proof && !budget.exhausted()) resistant_.insert(target.bad);
  if (!proof || proof->facts.empty()) return proof;
  proof->method = Proof::Method::Enumeration;
  proof->states = states_->size();
  return proof;
}

}  // namespace tecs::prove

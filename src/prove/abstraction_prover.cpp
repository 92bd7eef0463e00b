#include "prove/abstraction_prover.h"

#include <algorithm>

#include "support/ensure.h"

namespace tecs::prove {

using logic::Term;

AbstractionProver::AbstractionProver(const ir::Program& program, System& whole, const symbolic::Selection& selection,
                                     Evidence& real, uint64_t seed)
    : whole_(whole),
      abstraction_(whole.circuit(), selection),
      simulation_(abstraction_.circuit, real, seed),
      induction_(program, abstraction_.circuit, simulation_, seed) {
  const symbolic::Circuit& circuit = abstraction_.circuit;
  for (size_t i = 0; i < selection.roots.size(); ++i) images_[selection.roots[i]] = circuit.probes[i];
  for (size_t i = 0; i < circuit.symbols.size(); ++i) {
    if (circuit.symbols[i].role == symbolic::Role::State)
      images_[abstraction_.originals[i]] = circuit.symbols[i].variable;
  }
  for (size_t i = 0; i < selection.faults.size(); ++i)
    premises_[induction_.system().premises()[i]] = whole.premiseAgainst(selection.faults[i].second);
}

void AbstractionProver::suggest(const Cube& cube) {
  const auto isKnown = [&](Term variable) { return images_.contains(variable); };
  if (!std::ranges::all_of(variablesOf(whole_.terms(), whole_.allOf(cube)), isKnown)) return;
  logic::Substitution image(whole_.terms(), abstraction_.circuit.terms,
                            [&](Term variable) { return images_.at(variable); });
  Cube guess;
  for (const Term literal : cube) guess.push_back(image(literal));
  induction_.suggest(guess);
}

std::optional<Proof> AbstractionProver::ruleOut(Term root, const Budget& budget) {
  const Target target{images_.at(root), induction_.system().premises()};
  std::optional<Proof> proof = induction_.mine(target, false, budget.part(budget.left() / 2));
  if (!proof && !meets(root) && !budget.exhausted()) proof = induction_.ic3(target, budget);
  if (!proof) return std::nullopt;
  return inWhole(std::move(*proof));
}

Proof AbstractionProver::inWhole(Proof proof) {
  const logic::Terms& terms = abstraction_.circuit.terms;
  logic::Substitution original(terms, whole_.terms(), [&](Term variable) {
    ensure(induction_.system().isState(variable), "an invariant of an abstraction speaks of a cut point");
    return abstraction_.originals[terms.tagOf(variable)];
  });
  for (std::vector<Cube>* facts : {&proof.facts, &proof.supportingFacts}) {
    for (Cube& fact : *facts) {
      for (Term& literal : fact) literal = original(literal);
    }
  }
  for (std::vector<Term>* premises : {&proof.premises, &proof.lastCyclePremises}) {
    for (Term& premise : *premises) premise = premises_.at(premise);
  }
  return proof;
}

}  // namespace tecs::prove

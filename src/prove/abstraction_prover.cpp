#include "prove/abstraction_prover.h"

#include <algorithm>

namespace tecs::prove {

using logic::Term;

AbstractionProver::AbstractionProver(const ir::Program& program, System& whole, const symbolic::Selection& selection,
                                     Evidence& real, uint64_t seed)
    : whole_(whole),
      excerpt_(whole.circuit(), selection),
      simulation_(excerpt_.circuit, real, seed),
      ladder_(program, excerpt_.circuit, simulation_, seed) {
  const symbolic::Circuit& circuit = excerpt_.circuit;
  for (size_t i = 0; i < selection.roots.size(); ++i) images_[selection.roots[i]] = circuit.probes[i];
  for (size_t i = 0; i < circuit.symbols.size(); ++i) {
    if (circuit.symbols[i].role == symbolic::Role::State) images_[excerpt_.originals[i]] = circuit.symbols[i].variable;
  }
  for (size_t i = 0; i < selection.faults.size(); ++i)
    premises_[ladder_.system().premises()[i]] = whole.premiseAgainst(selection.faults[i].second);
}

void AbstractionProver::suggest(const Cube& cube) {
  const auto isKnown = [&](Term variable) { return images_.contains(variable); };
  if (!std::ranges::all_of(variablesOf(whole_.terms(), whole_.allOf(cube)), isKnown)) return;
  logic::Substitution image(whole_.terms(), excerpt_.circuit.terms,
                            [&](Term variable) { return images_.at(variable); });
  Cube guess;
  for (const Term literal : cube) guess.push_back(image(literal));
  ladder_.suggest(guess);
}

std::optional<Proof> AbstractionProver::ruleOut(Term root, const Budget& budget) {
  const Term bad = images_.at(root);
  std::optional<Proof> proof = ladder_.mine(bad, false, budget.part(budget.left() / 2));
  if (!proof && !meets(root) && !budget.exhausted()) proof = ladder_.ic3(bad, budget);
  return proof ? std::optional(inWhole(std::move(*proof))) : std::nullopt;
}

Proof AbstractionProver::inWhole(Proof proof) {
  const logic::Terms& terms = excerpt_.circuit.terms;
  logic::Substitution original(terms, whole_.terms(),
                               [&](Term variable) { return excerpt_.originals[terms.tagOf(variable)]; });
  for (Cube& fact : proof.facts) {
    for (Term& literal : fact) literal = original(literal);
  }
  for (Term& premise : proof.premises) premise = premises_.at(premise);
  return proof;
}

}  // namespace tecs::prove

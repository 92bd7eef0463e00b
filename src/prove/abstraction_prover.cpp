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

Term AbstractionProver::changesBetween(size_t from, size_t to, bool ofFlagsOnly) {
  logic::Terms& terms = whole_.terms();
  Cube changes;
  for (size_t i = 0; i < abstraction_.originals.size(); ++i) {
    const symbolic::Symbol& symbol = abstraction_.circuit.symbols[i];
    const Term memory = abstraction_.originals[i];
    if (symbol.role != symbolic::Role::State || (ofFlagsOnly && terms.bounds(memory).small == 0)) continue;
    const uint64_t value = simulation_.bitsAt(to, symbol.variable);
    if (value != simulation_.bitsAt(from, symbol.variable))
      changes.push_back(terms.equalTo(whole_.circuit().symbolOf(memory).next, value));
  }
  return whole_.allOf(changes);
}

bool AbstractionProver::lead(Evidence& real, Term root, const Budget& budget) {
  const Simulation::Way way = simulation_.wayTo(images_.at(root));
  size_t state = way.realStart;
  for (size_t i = 1; i < way.states.size(); ++i) {
    // The callers may be unable to give the very numbers, and then the modes may do.
    const auto advance = [&](bool ofFlagsOnly) {
      const Term changes = changesBetween(way.states[i - 1], way.states[i], ofFlagsOnly);
      return budget.exhausted() ? std::nullopt : real.advance(state, changes, budget.part(budget.left() / 2));
    };
    std::optional<size_t> next = advance(false);
    if (!next) next = advance(true);
    if (!next) return false;
    state = *next;
  }
  return !budget.exhausted() && real.advance(state, root, budget);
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

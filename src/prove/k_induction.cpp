#include "prove/k_induction.h"

#include <algorithm>

#include "support/ensure.h"
#include "symbolic/unrolling.h"

namespace tecs::prove {

using logic::Answer;
using logic::Term;

namespace {

/// Whether `bad` is false in the cycle after `before` others in which it is, from the initial state
/// or from any. Adds what that takes to `support`.
bool holdsAfter(System& system, Lemmas& lemmas, const Target& target, unsigned before, bool fromStart, Support& support,
                const Budget& budget) {
  const Term bad = target.bad;
  const symbolic::Circuit& circuit = system.circuit();
  symbolic::Workspace workspace(circuit, symbolic::Workspace::Havoc::Any);
  symbolic::Unrolling unrolling(workspace, [&](const symbolic::Symbol& symbol) {
    return fromStart ? workspace.terms.constant(symbol.initial, circuit.terms.width(symbol.variable))
                     : workspace.variable({0, circuit.terms.tagOf(symbol.variable)});
  });
  std::vector<Term> question{unrolling.at(before, bad)};
  for (unsigned cycle = 0; cycle < before; ++cycle)
    question.push_back(workspace.terms.negation(unrolling.at(cycle, bad)));
  std::vector<Term> facts;
  std::vector<Term> premises;
  std::vector<Term> originalPremises;
  for (const Term lemma : lemmas.proved()) facts.push_back(unrolling.at(0, lemma));
  for (unsigned cycle = 0; cycle <= before; ++cycle) {
    const std::span<const Term> ofCycle = cycle == before ? target.premises : std::span(system.premises());
    originalPremises.insert(originalPremises.end(), ofCycle.begin(), ofCycle.end());
    for (const Term premise : ofCycle) {
      if (budget.exhausted()) return false;
      premises.push_back(unrolling.at(cycle, premise));
    }
  }
  const auto initialValue = [&](Term variable) {
    return system.initialValue(circuit.symbols[workspace.originOf(variable).symbol].variable);
  };
  LazyHypothesisSolver solver(workspace.terms, {.idle = initialValue});
  if (solver.ask(question, facts, premises, budget) != Answer::Unsatisfiable) return false;
  const auto use = [&](Term unrolled, Term original, std::vector<Term>& used) {
    if (!solver.needs(unrolled)) return;
    question.push_back(unrolled);
    if (std::ranges::find(used, original) == used.end()) used.push_back(original);
  };
  for (size_t i = 0; i < facts.size(); ++i) use(facts[i], lemmas.proved()[i], support.lemmas);
  for (size_t i = 0; i < premises.size(); ++i) use(premises[i], originalPremises[i], support.premises);
  const Answer again = logic::Solver(workspace.terms).check(question, Budget(Budget::kUnlimited, budget.deadline()));
  ensure(again != Answer::Satisfiable, "a proof failed its second check");
  return again == Answer::Unsatisfiable;
}

}  // namespace

std::optional<Proof> proveByKInduction(System& system, Lemmas& lemmas, const Target& target, unsigned depth,
                                       const Budget& budget) {
  Support support;
  if (!holdsAfter(system, lemmas, target, depth, false, support, budget)) return std::nullopt;
  for (unsigned before = 0; before < depth; ++before) {
    if (!holdsAfter(system, lemmas, target, before, true, support, budget)) return std::nullopt;
  }
  Proof proof = lemmas.proofFrom(support, Proof::Method::KInduction);
  proof.depth = depth;
  return proof;
}

}  // namespace tecs::prove

#include "symbolic/pruning.h"

#include <algorithm>
#include <utility>

#include "logic/substitution.h"
#include "support/ensure.h"

namespace tecs::symbolic {

using logic::Term;

namespace {

// In a larger circuit, looking for equal choices takes seconds, and finds few.
constexpr size_t kMostSharedTerms = 3'000'000;

std::vector<Term*> rootsOf(Circuit& circuit) {
  std::vector<Term*> roots{&circuit.givesUp};
  const auto addAll = [&](std::vector<Term>& list) {
    for (Term& t : list) roots.push_back(&t);
  };
  for (GiveUp& giveUp : circuit.giveUps) roots.push_back(&giveUp.occurs);
  addAll(circuit.probes);
  addAll(circuit.broken);
  for (std::vector<Term>& instances : circuit.instances) addAll(instances);
  for (FaultSite& site : circuit.faults) {
    roots.push_back(&site.occurs);
    addAll(site.instances);
  }
  return roots;
}

/// Sorted.
std::vector<Term> liveTermsOf(Circuit& circuit, const std::vector<bool>& isCut) {
  std::vector<bool> seen(circuit.terms.size());
  std::vector<Term> cone;
  const auto reach = [&](Term t) {
    if (!seen[t]) cone.push_back(t);
    seen[t] = true;
  };
  for (const Term* root : rootsOf(circuit)) reach(*root);
  for (size_t next = 0; next < cone.size(); ++next) {
    const Term t = cone[next];
    if (circuit.terms.op(t) != logic::Op::Variable) {
      if (!isCut[t]) circuit.terms.forEachOperand(t, reach);
    } else if (circuit.symbolOf(t).next != logic::kNoTerm) {
      reach(circuit.symbolOf(t).next);
    }
  }
  cone.clear();
  for (Term t = 0; t < seen.size(); ++t) {
    if (seen[t]) cone.push_back(t);
  }
  return cone;
}

}  // namespace

Circuit pruned(Circuit whole, std::span<const LoopTail> expendable) {
  std::vector<bool> isCut(whole.terms.size());
  std::vector<Term> cone = liveTermsOf(whole, isCut);
  bool anyCut = false;
  for (const LoopTail& tail : expendable) {
    const auto [first, end] = tail.terms;
    const size_t termsInCone = std::ranges::lower_bound(cone, end) - std::ranges::lower_bound(cone, first);
    const bool slowsTheSearch = tail.isSummary && cone.size() - termsInCone > whole.thresholds.hugeCircuit;
    if (termsInCone <= whole.thresholds.mostTermsOfALoop && !slowsTheSearch) continue;
    std::fill(isCut.begin() + first, isCut.begin() + end, true);
    anyCut = true;
  }
  if (anyCut) cone = liveTermsOf(whole, isCut);
  const logic::Terms terms = std::exchange(whole.terms, {});
  const std::vector<Symbol> symbols = std::exchange(whole.symbols, {});
  if (cone.size() > kMostSharedTerms) whole.terms.stopSharingChoices();
  const auto newSymbol = [&](Term t) {
    const auto tag = static_cast<uint32_t>(whole.symbols.size());
    const bool isVariable = terms.op(t) == logic::Op::Variable;
    Symbol& symbol = whole.symbols.emplace_back(isVariable ? symbols[terms.tagOf(t)] : Symbol());
    // A cut term becomes a new variable that may take every value which the term could.
    symbol.variable = whole.terms.variable(terms.width(t), tag, terms.bounds(t).small, isVariable && terms.isReal(t));
    return symbol.variable;
  };
  logic::Substitution copy(terms, whole.terms, newSymbol, [&](Term t) { return isCut[t]; });
  // In their old order, which is that of the code: local search and neighbourhood proofs rely on it.
  std::vector<Term> madeBefore;
  for (const Term t : cone) {
    madeBefore.push_back(static_cast<Term>(whole.terms.size()));
    copy(t);
  }
  madeBefore.push_back(static_cast<Term>(whole.terms.size()));
  const auto moved = [&](Term t) { return madeBefore[std::ranges::lower_bound(cone, t) - cone.begin()]; };
  for (TermRange& call : whole.calls) call = {moved(call.first), moved(call.end)};
  std::erase_if(whole.calls, [](TermRange call) { return call.size() == 0; });
  for (Term* root : rootsOf(whole)) *root = copy(*root);
  const size_t symbolsInCone = whole.symbols.size();
  for (Symbol& symbol : whole.symbols) {
    if (symbol.next == logic::kNoTerm) continue;
    symbol.next = copy(symbol.next);
    ensure(whole.symbols.size() == symbolsInCone, "a next value lies outside the cone of influence");
  }
  return whole;
}

}  // namespace tecs::symbolic

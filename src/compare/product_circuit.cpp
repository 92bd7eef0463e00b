#include "compare/product_circuit.h"

#include <algorithm>
#include <unordered_map>

#include "compare/sharing.h"
#include "logic/term_map.h"

namespace tecs::compare {

using logic::Term;
using symbolic::Circuit;
using symbolic::FaultSite;

namespace {

/// Whether the circuit says nothing true of what follows it.
bool spoilsResults(const Circuit& circuit, const ir::Fault& fault) {
  return symbolic::hasUnknownResult(fault) || circuit.deadEnds.contains(fault);
}

/// Takes the sites of the new version out of the circuit.
std::vector<FaultSite> takeNewSites(const Product& product, Circuit& circuit) {
  const auto isOld = [&](const FaultSite& site) { return product.sideOf(site.fault) == kOld; };
  const auto others = std::ranges::stable_partition(circuit.faults, isOld);
  std::vector<FaultSite> sites(std::move_iterator(others.begin()), std::move_iterator(others.end()));
  circuit.faults.erase(others.begin(), others.end());
  return sites;
}

/// Rewrites the instances of the goals, and drops those of the new version's errors that are the old one's too. The old
/// version runs first, so where it commits the very same error, the run has already ended.
void share(const Product& product, std::span<const ir::ProbeId> goals, Circuit& circuit, std::vector<FaultSite>& sites,
           const Budget& budget) {
  std::vector<Term> roots;
  for (const FaultSite& site : circuit.faults) roots.insert(roots.end(), site.instances.begin(), site.instances.end());
  const size_t oldErrors = roots.size();
  const std::unordered_set<Term> ofOld(roots.begin(), roots.end());
  std::vector<Term*> places;
  for (FaultSite& site : sites) {
    std::erase_if(site.instances, [&](Term instance) { return ofOld.contains(instance); });
    for (Term& instance : site.instances) places.push_back(&instance);
  }
  const size_t newErrors = places.size();
  for (const ir::ProbeId goal : goals) {
    for (Term& instance : circuit.instances[goal]) places.push_back(&instance);
  }
  if (budget.exhausted() || std::ranges::all_of(places, [](const Term* place) { return *place == logic::kFalse; }))
    return;
  for (const Term* place : places) roots.push_back(*place);

  const symbolic::TermRange ofNew{circuit.probes[product.beforeNew()], circuit.probes[product.afterNew()]};
  const std::vector<SharedTerm> shared = shareTerms(circuit, ofNew, roots, budget);
  std::unordered_map<Term, Term> oldIsInexact;
  for (size_t i = 0; i < oldErrors; ++i) oldIsInexact.emplace(shared[i].term, shared[i].isInexact);
  for (size_t i = 0; i < places.size(); ++i) {
    SharedTerm own = shared[oldErrors + i];
    if (const auto old = oldIsInexact.find(own.term); i < newErrors && old != oldIsInexact.end())
      own = {logic::kFalse, circuit.terms.either(own.isInexact, old->second)};
    *places[i] = circuit.terms.ite(own.isInexact, *places[i], own.term);
  }
  for (FaultSite& site : sites) std::erase(site.instances, logic::kFalse);
}

}  // namespace

std::set<ir::Fault> prepareCircuit(const Product& product, std::span<const ir::ProbeId> goals, Circuit& circuit,
                                   const Budget& budget) {
  std::vector<FaultSite> sites = takeNewSites(product, circuit);
  share(product, goals, circuit, sites, budget);
  std::set<ir::Fault> errors;
  for (const FaultSite& site : sites) {
    const bool spoils = spoilsResults(circuit, site.fault);
    const ir::ProbeId probe = spoils ? product.newErrors() : product.newOverflows();
    if (spoils && !site.instances.empty()) errors.insert(site.fault);
    for (const Term instance : site.instances) {
      circuit.instances[probe].push_back(instance);
      circuit.moments[probe].push_back(UINT32_MAX);
    }
  }
  for (const ir::ProbeId goal : goals) circuit.probes[goal] = circuit.terms.anyOf(circuit.instances[goal]);
  return errors;
}

Both<std::vector<ir::Address>> memoriesOf(const Product& product, const Circuit& circuit) {
  Both<std::vector<ir::Address>> memories;
  for (const Side side : kSides) {
    for (const symbolic::Symbol& symbol : circuit.symbols) {
      if (symbol.role != symbolic::Role::State) continue;
      const std::optional<ir::Address> cell = product.placement(side).ownCell(symbol.cell);
      if (cell && !product.subject().untied[side].contains(*cell) &&
          circuit.typeOf(product.program(), symbol.variable).kind != ir::TypeKind::Pointer)
        memories[side].push_back(*cell);
    }
    std::ranges::sort(memories[side]);
  }
  return memories;
}

std::unordered_set<ir::Address> newMemoriesBehind(const Product& product, const Circuit& circuit,
                                                  std::span<const ir::ProbeId> probes) {
  std::vector<Term> roots{circuit.givesUp};
  for (const ir::ProbeId probe : probes) roots.push_back(circuit.probes[probe]);
  for (const FaultSite& site : circuit.faults) {
    if (product.sideOf(site.fault) == kNew && spoilsResults(circuit, site.fault)) roots.push_back(site.occurs);
  }
  std::unordered_set<ir::Address> cells;
  logic::TermSet seen;
  while (!roots.empty()) {
    const std::vector<Term> variables = logic::variablesOf(circuit.terms, roots, seen);
    roots.clear();
    for (const Term variable : variables) {
      const symbolic::Symbol& symbol = circuit.symbolOf(variable);
      if (symbol.role != symbolic::Role::State) continue;
      roots.push_back(symbol.next);
      if (const std::optional<ir::Address> cell = product.placement(kNew).ownCell(symbol.cell)) cells.insert(*cell);
    }
  }
  return cells;
}

}  // namespace tecs::compare

#include "symbolic/abstraction.h"

#include "logic/substitution.h"

namespace tecs::symbolic {

using logic::Term;

Term clamped(logic::Terms& terms, Term t, int64_t low, int64_t high) {
  const Term least = terms.constant(low, terms.width(t));
  const Term most = terms.constant(high, terms.width(t));
  const Term raised = terms.ite(terms.binary(logic::Op::SignedLess, t, least), least, t);
  return terms.ite(terms.binary(logic::Op::SignedLess, most, raised), most, raised);
}

Term anyValueOf(const logic::Terms& from, Term t, logic::Terms& to, uint32_t tag) {
  if (from.op(t) == logic::Op::Variable) return to.variableLike(from, t, tag);
  const logic::Bounds bounds = from.bounds(t);
  const Term any = to.variable(from.width(t), tag, bounds.small);
  if (bounds.small != 0 || bounds == logic::Bounds::any(from.width(t))) return any;
  return clamped(to, any, bounds.low, bounds.high);
}

Abstraction::Abstraction(const Circuit& whole, const Selection& selection) {
  circuit.cellTypes = whole.cellTypes;
  circuit.pointerTargets = whole.pointerTargets;
  const auto newSymbol = [&](Term t) {
    const bool isState = whole.terms.op(t) == logic::Op::Variable && whole.symbolOf(t).role == Role::State;
    const auto tag = static_cast<uint32_t>(originals.size());
    originals.push_back(t);
    Symbol& symbol = circuit.symbols.emplace_back(isState && selection.kept.contains(t) ? whole.symbolOf(t) : Symbol());
    symbol.variable = static_cast<Term>(circuit.terms.size());
    return anyValueOf(whole.terms, t, circuit.terms, tag);
  };
  logic::Substitution copy(whole.terms, circuit.terms, newSymbol, [&](Term t) { return !selection.kept.contains(t); });
  for (const Term root : selection.roots) circuit.probes.push_back(copy(root));
  for (const auto& [instance, site] : selection.faults)
    circuit.faults.push_back({whole.faults[site].fault, copy(instance)});
  // By index, since copying a next value can add symbols.
  for (size_t i = 0; i < originals.size(); ++i) {
    if (circuit.symbols[i].role != Role::State) continue;
    const Term next = copy(circuit.symbols[i].next);
    circuit.symbols[i].next = next;
  }
}

}  // namespace tecs::symbolic

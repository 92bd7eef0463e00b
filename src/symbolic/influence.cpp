#include "symbolic/influence.h"

#include <algorithm>
#include <bit>

namespace tecs::symbolic {
namespace {

using logic::Term;

// The faults are followed a word's worth at a time.
constexpr size_t kFaultsAtOnce = 64;

/// By term: bit i is set if the havoc of fault `first + i` reaches it. Empty if the deadline passes.
std::vector<uint64_t> propagate(const Circuit& circuit, size_t first, const Deadline& deadline) {
  const logic::Terms& terms = circuit.terms;
  std::vector<uint64_t> masks(terms.size());
  for (const Symbol& symbol : circuit.symbols) {
    if (symbol.fault != ir::kNone && symbol.fault >= first && symbol.fault < first + kFaultsAtOnce)
      masks[symbol.variable] = uint64_t{1} << (symbol.fault - first);
  }
  // Operands are older than their terms, so one pass follows a whole cycle.
  for (bool grew = true; grew;) {
    if (deadline.expired()) return {};
    for (Term t = 0; t < terms.size(); ++t) terms.forEachOperand(t, [&](Term operand) { masks[t] |= masks[operand]; });
    grew = false;
    for (const Symbol& symbol : circuit.symbols) {
      if (symbol.next == logic::kNoTerm || (masks[symbol.next] & ~masks[symbol.variable]) == 0) continue;
      masks[symbol.variable] |= masks[symbol.next];
      grew = true;
    }
  }
  return masks;
}

}  // namespace

std::optional<FaultInfluence> faultInfluenceOf(const Circuit& circuit, const Deadline& deadline) {
  FaultInfluence influence;
  influence.onProbes.resize(circuit.probes.size());
  influence.onAssumptions.resize(circuit.broken.size());
  for (size_t first = 0; first < circuit.havocFaults.size(); first += kFaultsAtOnce) {
    const std::vector<uint64_t> masks = propagate(circuit, first, deadline);
    if (masks.empty()) return std::nullopt;
    const auto collect = [&](Term t, FaultInfluence::Faults& faults) {
      for (uint64_t left = masks[t]; left != 0; left &= left - 1)
        faults.insert(circuit.havocFaults[first + std::countr_zero(left)]);
    };
    for (size_t i = 0; i < circuit.probes.size(); ++i) collect(circuit.probes[i], influence.onProbes[i]);
    for (size_t i = 0; i < circuit.broken.size(); ++i) collect(circuit.broken[i], influence.onAssumptions[i]);
    for (const FaultSite& site : circuit.faults) collect(site.occurs, influence.onFaults[site.fault]);
    collect(circuit.givesUp, influence.onGivingUp);
  }
  return influence;
}

}  // namespace tecs::symbolic

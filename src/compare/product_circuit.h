#pragma once

#include <set>
#include <unordered_set>

#include "compare/product.h"
#include "support/budget.h"
#include "symbolic/circuit.h"

namespace tecs::compare {

/// Makes the circuit of a product fit for proofs. The new version's errors stop being premises and become the terms of
/// newErrors() and newOverflows(). Then as much as the budget allows is shared between the versions, for `goals`.
/// Gives the errors that newErrors() stands for. An overflow is none of them, since it wraps.
std::set<ir::Fault> prepareCircuit(const Product& product, std::span<const ir::ProbeId> goals,
                                   symbolic::Circuit& circuit, const Budget& budget);

/// The cells of each version that the circuit has as state and that may be tied, in order.
Both<std::vector<ir::Address>> memoriesOf(const Product& product, const symbolic::Circuit& circuit);

/// The new version's memories on which these probes, or its errors other than overflows, depend in any later cycle.
std::unordered_set<ir::Address> newMemoriesBehind(const Product& product, const symbolic::Circuit& circuit,
                                                  std::span<const ir::ProbeId> probes);

}  // namespace tecs::compare

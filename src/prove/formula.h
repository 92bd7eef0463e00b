#pragma once

#include <span>
#include <string_view>

#include "ir/invariant.h"
#include "symbolic/circuit.h"

namespace tecs::prove {

/// The formula and the cells of the lemma that no state satisfies all of `literals`, which speak only of the state.
/// The formula has the value of the terms in every state that keeps the circuit's base facts.
ir::Lemma lemmaInC(const ir::Program& program, const symbolic::Circuit& circuit, std::span<const logic::Term> literals);

/// The C definitions of the functions that a formula may call. They include no header.
std::string_view helpersInC();

}  // namespace tecs::prove

#include "symbolic/unrolling.h"

namespace tecs::symbolic {

using logic::Term;

Term Workspace::variable(Origin origin) {
  const Symbol& symbol = circuit_.symbols[origin.symbol];
  const bool isFree = havoc_ == Havoc::Any || (havoc_ == Havoc::AnyOfFaults && symbol.fault != ir::kNone);
  if (symbol.role == Role::Havoc && !isFree) return terms.constant(0, circuit_.terms.width(symbol.variable));
  const auto [entry, isNew] = variables_.try_emplace(uint64_t{origin.cycle} << 32 | origin.symbol);
  if (isNew) {
    entry->second = terms.variableLike(circuit_.terms, symbol.variable, static_cast<uint32_t>(origins_.size()));
    origins_.push_back(origin);
  }
  return entry->second;
}

Term Unrolling::at(uint32_t cycle, Term t) {
  const Circuit& circuit = workspace_.circuit();
  while (cycles_.size() <= cycle) {
    cycles_.emplace_back(circuit.terms, workspace_.terms,
                         [this, &circuit, number = static_cast<uint32_t>(cycles_.size())](Term variable) {
                           const Symbol& symbol = circuit.symbolOf(variable);
                           if (held_ && symbol.role == Role::Input) {
                             if (const std::optional<uint64_t> value = held_(number, symbol))
                               return workspace_.terms.constant(*value, circuit.terms.width(variable));
                           }
                           if (symbol.role != Role::State)
                             return workspace_.variable({number, circuit.terms.tagOf(variable)});
                           return number == 0 ? start_(symbol) : at(number - 1, symbol.next);
                         });
  }
  return cycles_[cycle](t);
}

}  // namespace tecs::symbolic

#include "symbolic/circuit.h"

#include <utility>

#include "logic/substitution.h"
#include "symbolic/executor.h"

namespace tecs::symbolic {

namespace {

/// The same circuit with only what the probes, faults and assumptions depend on, in this cycle or a later one.
Circuit pruned(Circuit& whole) {
  Circuit kept{.cellTypes = std::move(whole.cellTypes),
               .probes = whole.probes,
               .instances = std::move(whole.instances),
               .faults = whole.faults,
               .broken = whole.broken};
  logic::Substitution copy(whole.terms, kept.terms, [&](logic::Term variable) {
    Symbol& symbol = kept.symbols.emplace_back(whole.symbolOf(variable));
    return symbol.variable =
               kept.terms.variableLike(whole.terms, variable, static_cast<uint32_t>(kept.symbols.size() - 1));
  });
  std::vector<logic::Term*> roots{&(kept.givesUp = whole.givesUp)};
  for (std::vector<logic::Term>* list : {&kept.probes, &kept.broken}) {
    for (logic::Term& t : *list) roots.push_back(&t);
  }
  for (std::vector<logic::Term>& instances : kept.instances) {
    for (logic::Term& t : instances) roots.push_back(&t);
  }
  for (FaultSite& site : kept.faults) roots.push_back(&site.occurs);
  logic::TermSet cone;
  std::vector<logic::Term> pending;
  for (const logic::Term* t : roots) pending.push_back(*t);
  while (!pending.empty()) {
    for (const logic::Term variable : variablesOf(whole.terms, std::exchange(pending, {}), cone)) {
      if (whole.symbolOf(variable).role == Role::State) pending.push_back(whole.symbolOf(variable).next);
    }
  }
  // In their old order, which is that of the code: local search and neighbourhood proofs rely on it.
  for (logic::Term t = 0; t < whole.terms.size(); ++t) {
    if (cone.contains(t)) copy(t);
  }
  for (logic::Term* t : roots) *t = copy(*t);
  for (Symbol& symbol : kept.symbols) {
    if (symbol.role == Role::State) symbol.next = copy(symbol.next);
  }
  return kept;
}

}  // namespace

std::optional<Circuit> buildCircuit(const ir::Program& program, std::span<const ir::Word> memory,
                                    const Deadline& deadline) {
  for (Exceptions exceptions;;) {
    Circuit circuit;
    circuit.cellTypes = program.cellTypes();
    circuit.instances.resize(program.probeCount);
    circuit.broken.resize(program.assumptions.size(), logic::kFalse);
    try {
      const Exceptions needed = Executor(program, memory, circuit, exceptions, deadline).run();
      if (needed == exceptions) return pruned(circuit);
      exceptions = needed;
    } catch (const TooLarge&) {
      return std::nullopt;
    }
  }
}

ir::Word inputValue(const ir::Type& type, uint64_t bits) {
  const ir::Word value = ir::normalize(type.scalar, bits);
  return ir::isLegalInput(type, value) ? value : ir::plainValue(type);
}

}  // namespace tecs::symbolic

#include "symbolic/circuit.h"

#include <algorithm>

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
  // In their old order, which is that of the code, and which the local search relies on.
  std::vector<logic::Term*> roots{&(kept.givesUp = whole.givesUp)};
  for (std::vector<logic::Term>* list : {&kept.probes, &kept.broken}) {
    for (logic::Term& t : *list) roots.push_back(&t);
  }
  for (std::vector<logic::Term>& instances : kept.instances) {
    for (logic::Term& t : instances) roots.push_back(&t);
  }
  for (FaultSite& site : kept.faults) roots.push_back(&site.occurs);
  std::ranges::sort(roots, {}, [](const logic::Term* t) { return *t; });
  for (logic::Term* t : roots) *t = copy(*t);
  for (size_t i = 0; i < kept.symbols.size(); ++i) {
    if (kept.symbols[i].role != Role::State) continue;
    const logic::Term next = copy(kept.symbols[i].next);
    kept.symbols[i].next = next;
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

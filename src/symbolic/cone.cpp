#include "symbolic/cone.h"

#include <algorithm>

#include "logic/term_map.h"
#include "support/work.h"

namespace tecs::symbolic {

using logic::Term;

namespace {

// The cost of walking terms.
constexpr size_t kTermsPerTick = 32;

}  // namespace

std::optional<Cone> coneOf(const Circuit& circuit, Term root, size_t mostTerms) {
  Cone cone;
  logic::TermSet seen;
  const auto reach = [&](Term t) {
    if (seen.insert(t)) cone.terms.push_back(t);
  };
  reach(root);
  reach(circuit.givesUp);
  for (const Term broken : circuit.broken) reach(broken);

  for (size_t next = 0; next < cone.terms.size() && cone.terms.size() <= mostTerms; ++next) {
    const Term t = cone.terms[next];
    circuit.terms.forEachOperand(t, reach);
    if (circuit.terms.op(t) != logic::Op::Variable) continue;
    const Symbol& symbol = circuit.symbolOf(t);
    if (symbol.role == Role::Input) cone.inputs.push_back(t);
    if (symbol.role != Role::State) continue;
    cone.memories.push_back(t);
    reach(symbol.next);
  }
  Work::spend(1 + cone.terms.size() / kTermsPerTick);
  if (cone.terms.size() > mostTerms) return std::nullopt;
  for (std::vector<Term>* list : {&cone.terms, &cone.memories, &cone.inputs}) std::ranges::sort(*list);
  return cone;
}

}  // namespace tecs::symbolic

#include "prove/summary.h"

#include "prove/formula.h"
#include "prove/reason.h"

namespace tecs::prove {

Summary Summarizer::operator()(const Proof& proof) {
  Summary summary{.argument = argumentFor(program_, system_, proof), .depth = proof.depth};
  const auto collect = [&](const std::vector<logic::Term>& premises, std::set<ir::Fault>& faults) {
    const symbolic::Circuit& circuit = system_.circuit();
    for (const logic::Term premise : premises) {
      for (const size_t index : system_.sourcesOf(premise)) {
        if (index < circuit.broken.size()) {
          summary.assumptions.insert(static_cast<uint32_t>(index));
        } else {
          faults.insert(circuit.faults[index - circuit.broken.size()].fault);
        }
      }
    }
  };
  collect(proof.premises, summary.faults);
  collect(proof.lastCyclePremises, summary.lastCycleFaults);
  if (!wantsLemmas_) return summary;
  for (const Cube& fact : proof.facts) summary.lemmas.push_back(lemmaFor(fact));
  for (const Cube& fact : proof.supportingFacts) summary.lemmas.push_back(lemmaFor(fact));
  return summary;
}

const std::shared_ptr<const ir::Lemma>& Summarizer::lemmaFor(const Cube& cube) {
  std::shared_ptr<const ir::Lemma>& known = lemmas_[cube];
  if (known == nullptr) {
    ir::Lemma lemma = lemmaInC(program_, system_.circuit(), cube);
    lemma.text = describeFact(program_, system_, cube);
    known = std::make_shared<const ir::Lemma>(std::move(lemma));
  }
  return known;
}

}  // namespace tecs::prove

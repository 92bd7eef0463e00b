#include "prove/prover.h"

#include <algorithm>

#include "prove/ic3.h"
#include "prove/k_induction.h"

namespace tecs::prove {

using logic::Term;

namespace {

// Up to this many terms, the whole circuit is as quick to ask as a part of it.
constexpr size_t kSmallCircuit = 30'000;
constexpr Ticks kTrimmingTicks = 25'000;

}  // namespace

Prover::Prover(const ir::Program& program, symbolic::Circuit& circuit, Evidence& evidence, uint64_t seed)
    : system_(circuit),
      evidence_(evidence),
      samples_(circuit, evidence),
      lemmas_(system_),
      inquiry_(circuit.terms, [this](Term variable) { return system_.initialValue(variable); }),
      miner_(program, system_, samples_, evidence, lemmas_, inquiry_, seed) {}

std::optional<Proof> Prover::certified(Term bad, Support support, Proof::Method method, const Budget& budget) {
  // An engineer has to read the facts, so drop those that the goal can do without.
  std::vector<Term> needed = support.premises;
  needed.insert(needed.end(), support.lemmas.begin(), support.lemmas.end());
  if (support.lemmas.size() > 1)
    inquiry_.trim(bad, needed, support.premises.size(), Budget(kTrimmingTicks, budget.deadline()));
  support.lemmas.assign(needed.begin() + static_cast<ptrdiff_t>(support.premises.size()), needed.end());
  if (!lemmas_.certify(bad, support, Budget(Budget::kUnlimited, budget.deadline()))) return std::nullopt;
  return lemmas_.proofFrom(support, method);
}

bool Prover::foldsAway(ir::ProbeId probe) const {
  return system_.circuit().probes[probe] == logic::kFalse && system_.circuit().givesUp == logic::kFalse;
}

std::optional<Proof> Prover::attempt(ir::ProbeId probe, unsigned round, const Budget& given) {
  const Ticks allowance = given.left();
  const symbolic::Circuit& circuit = system_.circuit();

  const bool isLarge = round > 0 || circuit.terms.size() > kSmallCircuit;
  const Term goal = system_.terms().anyOf(
      neighbourhoods_.remaining(circuit.instances[probe], given.part(isLarge ? allowance / 2 : 0)));
  const Budget budget(std::max(given.left(), allowance / 2), given.deadline());
  // Beyond a give-up the circuit says nothing, so a proof has to rule that out too.
  const Term bad = system_.terms().either(goal, system_.circuit().givesUp);
  std::optional<Proof> proof = bad == logic::kFalse ? Proof{Proof::Method::OneCycle} : climb(bad, round, budget);
  if (proof)
    std::ranges::copy(neighbourhoods_.premisesFor(circuit.instances[probe]), std::back_inserter(proof->premises));
  return proof;
}

std::optional<Proof> Prover::climb(Term bad, unsigned round, const Budget& budget) {
  const bool climbs = round >= 2 && system_.hasState() && budget.left() > system_.terms().size() / 4;
  if (auto support = miner_.attempt({bad, true, round >= 2}, budget.part(climbs ? budget.left() / 2 : budget.left()))) {
    return certified(bad, *support, Proof::Method::Invariants, budget);
  }
  if (!climbs || budget.exhausted()) return std::nullopt;
  if (auto proof =
          proveByKInduction(system_, lemmas_, bad, 1U << std::min(round - 2, 4U), budget.part(budget.left() / 4)))
    return proof;
  if (auto support = proveByIc3(system_, samples_, evidence_, lemmas_, bad, budget))
    return certified(bad, *support, Proof::Method::Ic3, budget);
  return std::nullopt;
}

bool Prover::rulesOutFault(Term occurs, const Budget& budget) {
  return miner_.attempt({occurs, false}, budget).has_value();
}

}  // namespace tecs::prove

#include "prove/induction_prover.h"

#include "prove/flagged_constants.h"
#include "prove/ic3.h"
#include "prove/k_induction.h"
#include "prove/latches.h"

namespace tecs::prove {

using logic::Term;

namespace {

// More gives reasons with fewer facts, and delays each proof.
constexpr Ticks kTrimmingTicks = 25'000;

}  // namespace

InductionProver::InductionProver(const ir::Program& program, symbolic::Circuit& circuit, Evidence& evidence,
                                 uint64_t seed)
    : program_(program),
      system_(circuit),
      evidence_(evidence),
      samples_(circuit, evidence),
      lemmas_(system_),
      solver_(circuit.terms, {.idle = [this](Term variable) { return system_.initialValue(variable); }}),
      miner_(program, system_, samples_, evidence, lemmas_, solver_, seed) {}

std::optional<Proof> InductionProver::certified(Term bad, std::optional<Support> support, Proof::Method method,
                                                const Budget& budget) {
  if (!support) return std::nullopt;
  // An engineer has to read the facts, so drop those that the goal can do without.
  std::vector<Term> needed = support->premises;
  needed.insert(needed.end(), support->lemmas.begin(), support->lemmas.end());
  if (support->lemmas.size() > 1)
    solver_.trim(bad, needed, support->premises.size(), Budget(kTrimmingTicks, budget.deadline()));
  support->lemmas.assign(needed.begin() + static_cast<ptrdiff_t>(support->premises.size()), needed.end());
  if (!lemmas_.certify(bad, *support, Budget(Budget::kUnlimited, budget.deadline()))) return std::nullopt;
  return lemmas_.proofFrom(*support, method);
}

void InductionProver::suggestLatches(Term bad) {
  for (const Cube& cube : guessLatches(system_, samples_, bad)) suggest(cube);
  for (const Cube& cube : guessFlaggedConstants(system_, bad)) suggest(cube);
}

std::optional<Proof> InductionProver::mine(const Target& target, bool careful, const Budget& budget) {
  std::optional<Support> support = miner_.attempt(target, {.careful = careful, .persistent = true}, budget);
  return certified(target.bad, std::move(support), Proof::Method::Invariants, budget);
}

std::optional<Proof> InductionProver::linear(const Target& target, symbolic::Cone cone, const Budget& budget) {
  if (!linear_ || linear_->memories() != cone.memories)
    linear_.emplace(program_, system_, samples_, lemmas_, std::move(cone));
  const std::optional<Support> support = linear_->attempt(target, budget);
  const Budget unlimited(Budget::kUnlimited, budget.deadline());
  if (!support || !lemmas_.certify(target.bad, *support, unlimited, {.preferIntegers = true})) return std::nullopt;
  return lemmas_.proofFrom(*support, Proof::Method::Invariants);
}

std::optional<Proof> InductionProver::kInduction(const Target& target, unsigned depth, const Budget& budget) {
  return proveByKInduction(system_, lemmas_, target, depth, budget);
}

std::optional<Proof> InductionProver::ic3(const Target& target, const Budget& budget) {
  std::optional<Support> support = proveByIc3(system_, samples_, evidence_, lemmas_, target, budget);
  return certified(target.bad, std::move(support), Proof::Method::Ic3, budget);
}

std::optional<Proof> InductionProver::ruleOutFault(Term occurs, bool thorough, const Budget& budget) {
  const Target target{.bad = occurs, .premises = std::span(system_.premises()).first(system_.circuit().broken.size())};
  const Ticks allowance = budget.left();
  std::optional<Proof> proof = certified(occurs, miner_.attempt(target, {}, budget), Proof::Method::Invariants, budget);
  if (proof || !thorough) return proof;
  std::optional<symbolic::Cone> cone = LinearProver::suitableCone(system_, occurs);
  return cone ? linear(target, std::move(*cone), Budget(allowance, budget.deadline())) : std::nullopt;
}

}  // namespace tecs::prove

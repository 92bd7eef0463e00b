#include "prove/prover.h"

#include <algorithm>

#include "prove/ranges.h"
#include "support/error.h"

namespace tecs::prove {

using logic::Term;

namespace {

// The ranges promise a proof, so it is worth a wait.
constexpr Ticks kLeastRangeTicks = 200'000;
// So does a list of all states.
constexpr Ticks kLeastEnumerationTicks = 1'000'000;
// Unless there are sums, which mining is poor at, linear invariants start in this round. They get this many times its
// budget, since mining may renew its own.
constexpr unsigned kFirstLinearRound = 1;
constexpr Ticks kLinearAllowances = 3;
constexpr Ticks kAllowancesForSums = 10;
// Where there are sums, the other methods get one part in so many of their budget.
constexpr Ticks kPartsLeftBySums = 3;
// Guesses in bulk make for longer reasons, so mining first tries without them.
constexpr unsigned kFirstLatchRound = 1;
// Mining settles most goals, so k-induction and IC3 wait for this round.
constexpr unsigned kFirstThoroughRound = 2;
// They read the whole circuit, so they also wait until the budget has a tick for each so many terms.
constexpr size_t kTermsPerThoroughTick = 4;
// The depth of k-induction doubles with each round, this many times. Deeper ones seldom end within a budget.
constexpr unsigned kMostDepthDoublings = 4;
// k-induction gets one part in so many of what mining leaves, and IC3 the rest.
constexpr Ticks kKInductionParts = 4;

}  // namespace

void include(Proof& proof, const Proof& part) {
  if (proof.method != Proof::Method::KInduction) proof.method = std::max(proof.method, part.method);
  const auto append = [](auto& all, const auto& more) {
    for (const auto& each : more) {
      if (std::ranges::count(all, each) == 0) all.push_back(each);
    }
  };
  proof.states = std::max(proof.states, part.states);
  append(proof.facts, part.facts);
  append(proof.supportingFacts, part.supportingFacts);
  std::erase_if(proof.supportingFacts, [&](const Cube& fact) { return std::ranges::count(proof.facts, fact) != 0; });
  append(proof.premises, part.premises);
  append(proof.lastCyclePremises, part.lastCyclePremises);
}

std::string_view nameOf(Technique technique) {
  switch (technique) {
    case Technique::Abstractions: return "parts of the code alone";
    case Technique::OneCycle: return "one cycle";
    case Technique::Enumeration: return "a list of all states";
    case Technique::Invariants: return "invariants";
    case Technique::Linear: return "linear invariants";
    case Technique::KInduction: return "k-induction";
    case Technique::Ic3: return "IC3";
  }
  throw InternalError("a technique of no known kind");
}

Prover::Prover(const ir::Program& program, symbolic::Circuit& circuit, Evidence& evidence, uint64_t seed,
               PremiseScope scope)
    : program_(program),
      circuit_(circuit),
      evidence_(evidence),
      seed_(seed),
      scope_(scope),
      induction_(program, circuit, evidence, seed) {}

bool Prover::foldsAway(ir::ProbeId probe) const {
  return system().circuit().probes[probe] == logic::kFalse && system().circuit().givesUp == logic::kFalse;
}

void Prover::addStates(std::vector<Term> memories, std::unique_ptr<Evidence> states) {
  enumerations_.emplace_back(program_, circuit_, std::move(memories), std::move(states), seed_);
}

void Prover::ignoreStatementsThatGiveUp() {
  givesUp_ = logic::kFalse;
  endsTheRun_ = logic::kFalse;
  for (const symbolic::GiveUp& giveUp : circuit_.giveUps) {
    Term& any = giveUp.kind == symbolic::GiveUp::Kind::Statement ? endsTheRun_ : givesUp_;
    any = circuit_.terms.either(any, giveUp.occurs);
  }
}

std::optional<Proof> Prover::byEnumeration(const Target& target, Ticks allowance, const Deadline& deadline) {
  const auto covers = [&](const EnumerationProver& prover) { return prover.covers(target.bad); };
  const auto prover = std::ranges::find_if(enumerations_, covers);
  if (prover == enumerations_.end()) return std::nullopt;
  tried_.insert(Technique::Enumeration);
  return prover->ruleOut(target, Budget(allowance, deadline));
}

std::optional<Proof> Prover::ruleOutFaultNearby(const ir::Fault& fault, const Budget& budget) {
  const auto site = std::ranges::lower_bound(circuit_.faults, fault, {}, &symbolic::FaultSite::fault);
  const bool isWorthIt = site->instances.size() > 1 && system().originalTerms() > circuit_.thresholds.smallCircuit;
  if (!isWorthIt || !neighbourhoodsOfFaults_.remaining(site->instances, budget).empty()) return std::nullopt;
  return Proof{.method = Proof::Method::OneCycle};
}

std::optional<Proof> Prover::ruleOutFault(Term occurs, unsigned round, const Budget& budget) {
  const Ticks allowance = budget.left();
  const Target target{occurs, std::span(system().premises()).first(circuit_.broken.size())};
  if (auto proof = byEnumeration(target, allowance, budget.deadline())) return proof;
  return induction_.ruleOutFault(occurs, round >= kFirstThoroughRound, Budget(allowance, budget.deadline()));
}

std::optional<Proof> Prover::ruleOutState(Term condition, const Budget& budget) {
  induction_.suggest({condition});
  return induction_.mine({.bad = condition}, false, budget);
}

void Prover::findRanges(const Deadline& deadline) {
  if (ranges_) return;
  const RangeArgument argument = argueByRanges(program_, induction_.system(), deadline);
  outOfRange_ = argument.selection.roots;
  ranges_.emplace(program_, induction_.system(), argument.selection, evidence_, seed_);
  for (const Cube& fact : argument.facts) ranges_->suggest(fact);
}

std::optional<Proof> Prover::byRanges(Term probe, Ticks allowance, const Deadline& deadline) {
  findRanges(deadline);
  if (std::ranges::count(outOfRange_, probe) == 0 || ranges_->meets(probe)) return std::nullopt;
  return ranges_->ruleOut(probe, Budget(std::max(allowance, kLeastRangeTicks), deadline));
}

void Prover::byAbstractions(Term probe, std::vector<Term>& instances, Ticks allowance, const Deadline& deadline,
                            Proof& proof) {
  if (const std::optional<Proof> part = byRanges(probe, allowance, deadline)) {
    instances.clear();
    return include(proof, *part);
  }
  while (!instances.empty() && instances.size() <= Callees::kMostInstances) {
    const std::optional<Proof> part = callees_.ruleOut(instances.back(), 2 * allowance, deadline);
    if (!part) return;
    instances.pop_back();
    include(proof, *part);
  }
}

std::optional<Proof> Prover::attempt(ir::ProbeId probe, unsigned round, const Budget& given, Reach reach) {
  const Ticks allowance = given.left();
  const symbolic::Circuit& circuit = system().circuit();
  logic::Terms& terms = system().terms();
  tried_.clear();
  const std::vector<Term>& instances = circuit.instances[probe];
  std::vector<Term> left = neighbourhoods_.remaining(
      instances, given.part(round > 0 || terms.size() > circuit.thresholds.smallCircuit ? allowance / 2 : 0));
  const Ticks rest = std::max(given.left(), allowance / 2);
  Proof parts{.method = Proof::Method::OneCycle, .premises = neighbourhoods_.premisesFor(instances)};
  parts.lastCyclePremises = parts.premises;
  if (!left.empty() && system().hasState() && (round > 0 || terms.size() > circuit.thresholds.largeCircuit)) {
    tried_.insert(Technique::Abstractions);
    byAbstractions(circuit.probes[probe], left, allowance, given.deadline(), parts);
    if (round > 0 && !left.empty() && callees_.followOwnTest(left.back(), Budget(allowance, given.deadline())))
      return std::nullopt;
  }
  // Beyond a give-up the circuit says nothing, so a proof has to rule that out too.
  const Term bad = terms.either(terms.both(terms.anyOf(left), terms.negation(endsTheRun_)), givesUp_);
  if (bad == logic::kFalse) return parts;
  if (reach == Reach::PartsOnly && !left.empty()) return std::nullopt;
  const std::vector<Term> premises =
      scope_ == PremiseScope::WholeCycle ? system().premises() : induction_.system().premisesBefore(probe);
  std::optional<Proof> proof = proveOnWhole({bad, premises}, round, Budget(rest, given.deadline()));
  if (proof) include(*proof, parts);
  return proof;
}

std::optional<Proof> Prover::proveOnWhole(const Target& target, unsigned round, const Budget& given) {
  const Ticks allowance = given.left();
  std::optional<symbolic::Cone> cone = round >= kFirstLinearRound || system().addsMemories()
                                           ? LinearProver::suitableCone(system(), target.bad)
                                           : std::nullopt;
  const bool hasSums = cone && suitsIntegers(system().terms(), cone->terms);
  if (hasSums || (cone && round >= kFirstLinearRound)) {
    tried_.insert(Technique::Linear);
    const Budget budget((hasSums ? kAllowancesForSums : kLinearAllowances) * allowance, given.deadline());
    if (auto proof = induction_.linear(target, std::move(*cone), budget)) return proof;
  }

  if (auto proof = byEnumeration(target, std::max(allowance, kLeastEnumerationTicks), given.deadline())) return proof;

  const Budget budget(hasSums ? allowance / kPartsLeftBySums : allowance, given.deadline());
  const bool isThorough = round >= kFirstThoroughRound;
  const bool triesAllMethods =
      isThorough && system().hasState() && budget.left() > system().terms().size() / kTermsPerThoroughTick;
  if (budget.exhausted()) return std::nullopt;
  tried_.insert(system().hasState() ? Technique::Invariants : Technique::OneCycle);
  if (round >= kFirstLatchRound) induction_.suggestLatches(target.bad);
  const Budget mining = budget.part(triesAllMethods ? budget.left() / 2 : budget.left());
  if (auto proof = induction_.mine(target, isThorough, mining)) return proof;
  if (!triesAllMethods || budget.exhausted()) return std::nullopt;
  tried_.insert(Technique::KInduction);
  const unsigned depth = 1U << std::min(round - kFirstThoroughRound, kMostDepthDoublings);
  if (auto proof = induction_.kInduction(target, depth, budget.part(budget.left() / kKInductionParts))) return proof;
  if (budget.exhausted()) return std::nullopt;
  tried_.insert(Technique::Ic3);
  return induction_.ic3(target, budget);
}

}  // namespace tecs::prove

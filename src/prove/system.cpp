#include "prove/system.h"

#include <algorithm>
#include <cmath>

namespace tecs::prove {

using logic::Term;

namespace {

// How many terms before an increment are searched for its counter. More find counters behind longer chains of resets.
constexpr size_t kMostSourcesOfAStep = 16;
// A narrower constant is a Boolean or an enumerator, and no limit of a number.
constexpr unsigned kLeastLimitBits = 8;
// Each instance of a fault that may come after a goal costs new terms for that goal. Past this many, the remaining such
// faults are no premises at all, which can only lose a proof.
constexpr size_t kMostLateInstances = 4'000;

}  // namespace

System::System(symbolic::Circuit& circuit)
    : circuit_(circuit),
      originalTerms_(circuit.terms.size()),
      next_(circuit.terms, circuit.terms, [this](Term variable) { return circuit_.symbolOf(variable).next; }),
      initial_(circuit.terms, [this](Term variable) { return initialValue(variable); }) {
  hasState_ = std::ranges::count(circuit.symbols, symbolic::Role::State, &symbolic::Symbol::role) != 0;
  for (const Term broken : circuit.broken) premises_.push_back(terms().negation(broken));
  for (const symbolic::FaultSite& site : circuit.faults)
    premises_.push_back(site.isPremise ? terms().negation(site.occurs) : logic::kTrue);
  for (size_t i = 0; i < premises_.size(); ++i) noteSource(premises_[i], i);
  for (size_t site = 0; site < circuit.faults.size(); ++site) {
    if (!circuit.faults[site].isPremise) continue;
    for (const Term instance : circuit.faults[site].instances) faults_.emplace_back(instance, site);
  }
  std::ranges::sort(faults_);
  for (Term t = 0; t < originalTerms_; ++t) noteConstants(t);
  for (std::vector<double>* limits : {&integerLimits_, &realLimits_}) {
    std::erase_if(*limits, [](double limit) { return std::isnan(limit); });
    limits->push_back(0);
    std::ranges::sort(*limits);
    limits->erase(std::unique(limits->begin(), limits->end()), limits->end());
  }
}

void System::noteSource(Term premise, size_t index) {
  std::vector<size_t>& sources = sources_[premise];
  if (premise != logic::kTrue && std::ranges::count(sources, index) == 0) sources.push_back(index);
}

std::vector<Term> System::premisesBefore(ir::ProbeId probe) {
  const std::vector<symbolic::Moment>& moments = circuit_.moments[probe];
  // Entry n says whether one of the probe's first n instances is hit.
  std::vector<Term> isHitBy{logic::kFalse};
  for (const Term instance : circuit_.instances[probe]) isHitBy.push_back(terms().either(isHitBy.back(), instance));
  std::vector<Term> premises = premises_;
  size_t lateInstances = 0;
  for (size_t site = 0; site < circuit_.faults.size(); ++site) {
    const symbolic::FaultSite& fault = circuit_.faults[site];
    if (!fault.isPremise || moments.empty() || fault.moments.back() < moments.front()) continue;
    const size_t index = circuit_.broken.size() + site;
    premises[index] = logic::kTrue;
    if (lateInstances + fault.instances.size() > kMostLateInstances) continue;
    lateInstances += fault.instances.size();
    std::vector<Term> occursFirst;
    for (size_t i = 0; i < fault.instances.size(); ++i) {
      const size_t earlierHits = std::ranges::upper_bound(moments, fault.moments[i]) - moments.begin();
      occursFirst.push_back(terms().both(fault.instances[i], terms().negation(isHitBy[earlierHits])));
    }
    premises[index] = terms().negation(terms().anyOf(occursFirst));
    noteSource(premises[index], index);
  }
  return premises;
}

void System::noteConstants(Term t) {
  const logic::Terms& all = terms();
  const logic::Node n = all.node(t);
  if (n.op == logic::Op::Add && all.isConstant(n.at[1])) {
    // Through the `if (init) n = 0; else n = pre n` that comes before most increments.
    std::vector<Term> sources{n.at[0]};
    for (size_t i = 0; i < std::min<size_t>(sources.size(), kMostSourcesOfAStep); ++i) {
      const logic::Node source = all.node(sources[i]);
      stepped_.insert(sources[i]);
      if (source.op == logic::Op::Ite) sources.insert(sources.end(), {source.at[1], source.at[2]});
      if (arity(source.op) == 1) sources.push_back(source.at[0]);
    }
  }
  const auto isMemory = [&](Term operand) {
    const Term source = all.op(operand) == logic::Op::Ite ? all.node(operand).at[2] : operand;
    return all.op(source) == logic::Op::Variable && isState(source);
  };
  if (n.op == logic::Op::Add || n.op == logic::Op::Subtract)
    addsMemories_ = addsMemories_ || (isMemory(n.at[0]) && isMemory(n.at[1]));
  if (!isPredicate(n.op)) return;
  for (const Term side : {n.at[0], n.at[1]}) {
    if (!all.isConstant(side) || all.width(side) < kLeastLimitBits) continue;
    if (n.op >= logic::Op::RealEqual) {
      realLimits_.push_back(logic::asReal(all.valueOf(side), all.width(side)));
    } else {
      integerLimits_.push_back(static_cast<double>(logic::asSigned(all.valueOf(side), all.width(side))));
    }
  }
}

std::span<const std::pair<Term, size_t>> System::faultsWithin(symbolic::TermRange range) const {
  const auto from = [&](Term t) { return std::ranges::lower_bound(faults_, std::pair(t, size_t{0})); };
  return {from(range.first), from(range.end)};
}

uint64_t System::initialValue(Term variable) const {
  return allowedValue(terms(), variable, isState(variable) ? circuit_.symbolOf(variable).initial : 0);
}

Term System::allOf(const Cube& cube) {
  Term all = logic::kTrue;
  for (const Term literal : cube) all = terms().both(all, literal);
  return all;
}

}  // namespace tecs::prove

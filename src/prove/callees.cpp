#include "prove/callees.h"

#include <algorithm>

namespace tecs::prove {

using logic::Op;
using logic::Term;

namespace {

// In terms. A larger call is hardly cheaper to prove on than the whole circuit.
constexpr Term kLargestCall = 150'000;
// An operator is passed over for its caller unless that is this many times as large.
constexpr Term kLeastGrowth = 3;
// How many operators keep their provers, with their invariants. More cost memory, and fewer prove the same again.
constexpr size_t kMostProvers = 12;
// The callers' part in a memory: a reset before the call, and the merges with other arms after it. Higher limits keep
// the memories of more deeply nested operators, in larger abstractions.
constexpr unsigned kDeepestReset = 3;
constexpr size_t kMostMerges = 32;

/// Finds the terms of one call that some roots need, and its memories.
class CallSelector {
 public:
  CallSelector(const System& system, symbolic::TermRange call, logic::TermSet& kept)
      : system_(system), terms_(system.terms()), call_(call), kept_(kept) {}

  void keep(Term root) {
    for (pending_.emplace_back(root, 0); !pending_.empty();) {
      const auto [t, stepsBefore] = pending_.back();
      pending_.pop_back();
      visit(t, t < call_.first ? stepsBefore + 1 : 0);
    }
  }
  bool hasMemory() const { return hasMemory_; }

 private:
  void visit(Term t, unsigned stepsBefore) {
    const Op op = terms_.op(t);
    if (op == Op::Variable) {
      if (kept_.contains(t) || !isOwnMemory(t)) return;
      kept_.insert(t);
      hasMemory_ = true;
      pending_.emplace_back(system_.circuit().symbolOf(t).next, 0);
      return;
    }
    const bool mayBeReset = op == Op::Ite || op == Op::And || op == Op::Or || op == Op::Not || op == Op::ZeroExtend;
    if ((stepsBefore > 0 && (!mayBeReset || stepsBefore > kDeepestReset)) || !kept_.insert(t)) return;
    terms_.forEachOperand(t, [&](Term operand) { pending_.emplace_back(operand, stepsBefore); });
  }

  bool isOwnMemory(Term variable) const {
    if (!system_.isState(variable)) return false;
    const Term next = system_.circuit().symbolOf(variable).next;
    if (next < call_.first) return terms_.isConstant(next) || variable >= call_.first;
    std::vector<Term> merges{next};
    for (size_t i = 0; i < merges.size() && merges.size() <= kMostMerges; ++i) {
      if (merges[i] < call_.end) continue;
      terms_.forEachOperand(merges[i], [&](Term operand) {
        if (operand >= call_.end && std::ranges::count(merges, operand) == 0) merges.push_back(operand);
      });
    }
    return merges.size() <= kMostMerges;
  }

  const System& system_;
  const logic::Terms& terms_;
  symbolic::TermRange call_;
  logic::TermSet& kept_;
  std::vector<std::pair<Term, unsigned>> pending_;
  bool hasMemory_ = false;
};

}  // namespace

Callees::Callees(const ir::Program& program, System& system, Evidence& evidence, uint64_t seed, bool usesPremises)
    : program_(program), system_(system), evidence_(evidence), seed_(seed), usesPremises_(usesPremises) {
  for (const std::vector<Term>& instances : system.circuit().instances) {
    if (instances.size() <= kMostInstances) instances_.insert(instances_.end(), instances.begin(), instances.end());
  }
  std::ranges::sort(instances_);
}

std::vector<size_t> Callees::callsAround(Term instance) const {
  const std::vector<symbolic::TermRange>& calls = system_.circuit().calls;
  const auto most = std::min<size_t>(kLargestCall, system_.originalTerms() / 2);
  std::vector<size_t> around;
  for (auto call = std::ranges::upper_bound(calls, instance, {}, &symbolic::TermRange::end);
       call != calls.end() && call->end - instance <= most; ++call) {
    if (call->first > instance || call->size() > most) continue;
    if (!around.empty() && call->size() < kLeastGrowth * calls[around.back()].size()) around.pop_back();
    around.push_back(call - calls.begin());
  }
  return around;
}

AbstractionProver* Callees::proverFor(size_t call) {
  if (const auto known = std::ranges::find(provers_, call, &std::pair<size_t, AbstractionProver>::first);
      known != provers_.end()) {
    provers_.splice(provers_.begin(), provers_, known);
    return &known->second;
  }
  const symbolic::TermRange range = system_.circuit().calls[call];
  symbolic::Selection selection{
      {std::ranges::lower_bound(instances_, range.first), std::ranges::lower_bound(instances_, range.end)}};
  if (usesPremises_) std::ranges::copy(system_.faultsWithin(range), std::back_inserter(selection.faults));
  CallSelector selector(system_, range, selection.kept);
  for (const Term root : selection.roots) selector.keep(root);
  AbstractionProver* prover = nullptr;
  if (selector.hasMemory()) {
    for (const auto& [instance, site] : selection.faults) selector.keep(instance);
    if (provers_.size() == kMostProvers) provers_.pop_back();
    prover = &provers_
                  .emplace_front(std::piecewise_construct, std::tuple(call),
                                 std::tie(program_, system_, selection, evidence_, ++seed_))
                  .second;
    prover->runRandomly();
  }
  for (const Term root : selection.roots) {
    if (prover == nullptr || prover->meets(root)) possible_.emplace(call, root);
  }
  return prover;
}

std::optional<Proof> Callees::ruleOut(Term instance, Ticks allowance, const Deadline& deadline) {
  if (const auto known = proofs_.find(instance); known != proofs_.end()) return known->second;
  if (!std::ranges::binary_search(instances_, instance)) return std::nullopt;
  for (const size_t call : callsAround(instance)) {
    AbstractionProver* prover = possible_.contains({call, instance}) ? nullptr : proverFor(call);
    if (prover == nullptr || prover->meets(instance)) continue;
    if (const std::optional<Proof> proof = prover->ruleOut(instance, Budget(allowance, deadline)))
      return proofs_[instance] = *proof;
    if (!prover->meets(instance)) break;
    possible_.emplace(call, instance);
  }
  return std::nullopt;
}

bool Callees::followOwnTest(Term instance, const Budget& budget) {
  const std::vector<size_t> calls = callsAround(instance);
  // The outermost has the most of the callers' logic, so its test is the likeliest to be real.
  for (auto call = calls.rbegin(); call != calls.rend(); ++call) {
    if (!possible_.contains({*call, instance}) || followed_.contains(instance)) continue;
    AbstractionProver* prover = proverFor(*call);
    if (prover == nullptr || !prover->meets(instance)) continue;
    followed_.insert(instance);
    return prover->lead(evidence_, instance, budget);
  }
  return false;
}

}  // namespace tecs::prove

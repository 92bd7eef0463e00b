#include "prove/lemmas.h"

#include <algorithm>

#include "support/ensure.h"

namespace tecs::prove {

using logic::Term;
using Status = Lemma::Status;

namespace {

// The cost of following supports.
constexpr size_t kLemmasPerTick = 2;

}  // namespace

Term Lemmas::add(const Cube& cube) {
  const Term name = system_.terms().negation(system_.allOf(cube));
  const auto [entry, isNew] = lemmas_.try_emplace(name, Lemma{cube});
  if (isNew || entry->second.status == Status::Dropped) {
    entry->second = {cube};
    active_.push_back(name);
  }
  return name;
}

void Lemmas::drop(Term lemma) {
  if (lemmas_.at(lemma).status != Status::Guessed) return;
  lemmas_.at(lemma).status = Status::Dropped;
  std::erase(active_, lemma);
}

bool Lemmas::isIntact(const std::optional<Support>& support) {
  return support &&
         std::ranges::none_of(support->lemmas, [&](Term t) { return lemmas_.at(t).status == Status::Dropped; });
}

std::vector<Term> Lemmas::closure(const Support& support) {
  logic::TermSet seen;
  std::vector<Term> found;
  const auto include = [&](const Support& part) {
    std::ranges::copy_if(part.lemmas, std::back_inserter(found), [&](Term t) { return seen.insert(t); });
  };
  include(support);
  for (size_t next = 0; next < found.size(); ++next) {
    if (const Lemma& lemma = lemmas_.at(found[next]); isIntact(lemma.support)) include(*lemma.support);
  }
  Work::spend(found.size() / kLemmasPerTick);
  return found;
}

/// It walks the terms itself, since a check must not be charged as work.
bool Lemmas::speaksOnlyOfState(Term lemma) const {
  const logic::Terms& terms = system_.terms();
  logic::TermSet seen;
  for (std::vector<Term> pending{lemma}; !pending.empty();) {
    const Term t = pending.back();
    pending.pop_back();
    if (!seen.insert(t)) continue;
    if (terms.op(t) == logic::Op::Variable && !system_.isState(t)) return false;
    terms.forEachOperand(t, [&](Term operand) { pending.push_back(operand); });
  }
  return true;
}

bool Lemmas::certify(Term bad, const Support& support, const Budget& budget, logic::Solver::Options options) {
  logic::Solver solver(system_.terms(), std::move(options));
  const auto rulesOut = [&](const Support& given, Term question) {
    std::vector<Term> assumed{question};
    assumed.insert(assumed.end(), given.lemmas.begin(), given.lemmas.end());
    assumed.insert(assumed.end(), given.premises.begin(), given.premises.end());
    const logic::Answer answer = solver.check(assumed, budget);
    ensure(answer != logic::Answer::Satisfiable, "a proof failed its second check");
    return answer == logic::Answer::Unsatisfiable;
  };
  std::vector<Term> unproved = closure(support);
  std::erase_if(unproved, [&](Term t) { return lemmas_.at(t).status == Status::Proved; });
  for (const Term name : unproved) {
    const Lemma& lemma = lemmas_.at(name);
    ensure(lemma.status != Status::Dropped && isIntact(lemma.support), "a proof leans on a lemma without support");
    ensure(system_.holdsInitially(name), "a proof leans on a lemma that is false in the initial state");
    ensure(speaksOnlyOfState(name), "a lemma speaks of something other than the state");
    if (!rulesOut(*lemma.support, system_.terms().negation(system_.next(name)))) return false;
  }
  if (bad != logic::kFalse && !rulesOut(support, bad)) return false;
  for (const Term name : unproved) lemmas_.at(name).status = Status::Proved;
  provedCount_ += unproved.size();
  std::ranges::stable_partition(active_, [&](Term t) { return lemmas_.at(t).status == Status::Proved; });
  return true;
}

Proof Lemmas::proofFrom(const Support& support, Proof::Method method) {
  if (support.lemmas.empty() && method != Proof::Method::KInduction) method = Proof::Method::OneCycle;
  Proof proof{.method = method, .premises = support.premises, .lastCyclePremises = support.premises};
  for (const Term name : support.lemmas) proof.facts.push_back(lemmas_.at(name).cube);
  const std::vector<Term> all = closure(support);
  for (const Term name : all) {
    ensure(lemmas_.at(name).status == Status::Proved, "a proof leans on a lemma that is only guessed");
    if (std::ranges::count(support.lemmas, name) == 0) proof.supportingFacts.push_back(lemmas_.at(name).cube);
    const std::vector<Term>& premises = lemmas_.at(name).support->premises;
    proof.premises.insert(proof.premises.end(), premises.begin(), premises.end());
  }
  return proof;
}

}  // namespace tecs::prove

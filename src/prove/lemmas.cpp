#include "prove/lemmas.h"

#include <algorithm>

#include "support/error.h"

namespace tecs::prove {

using logic::Term;
using Standing = Lemma::Standing;

Term Lemmas::add(const Cube& cube) {
  const Term name = system_.terms().negation(system_.allOf(cube));
  const auto [entry, isNew] = lemmas_.try_emplace(name, Lemma{cube});
  if (isNew || entry->second.standing == Standing::Dropped) {
    entry->second = {cube};
    standing_.push_back(name);
  }
  return name;
}

void Lemmas::drop(Term lemma) {
  if (lemmas_.at(lemma).standing != Standing::Guessed) return;
  lemmas_.at(lemma).standing = Standing::Dropped;
  std::erase(standing_, lemma);
}

bool Lemmas::isWhole(const std::optional<Support>& support) {
  return support &&
         std::ranges::none_of(support->lemmas, [&](Term t) { return lemmas_.at(t).standing == Standing::Dropped; });
}

std::vector<Term> Lemmas::closure(const Support& support) {
  logic::TermSet seen;
  std::vector<Term> found;
  const auto include = [&](const Support& part) {
    std::ranges::copy_if(part.lemmas, std::back_inserter(found), [&](Term t) { return seen.insert(t); });
  };
  include(support);
  for (size_t next = 0; next < found.size(); ++next) {
    if (const Lemma& lemma = lemmas_.at(found[next]); isWhole(lemma.support)) include(*lemma.support);
  }
  Work::spend(found.size() / 2);
  return found;
}

bool Lemmas::certify(Term bad, const Support& support, const Budget& budget) {
  logic::Solver solver(system_.terms());
  const auto rulesOut = [&](const Support& given, Term question) {
    std::vector<Term> assumed{question};
    assumed.insert(assumed.end(), given.lemmas.begin(), given.lemmas.end());
    assumed.insert(assumed.end(), given.premises.begin(), given.premises.end());
    const logic::Answer answer = solver.check(assumed, budget);
    if (answer == logic::Answer::Satisfiable) throw InternalError("a proof failed its second check");
    return answer == logic::Answer::Unsatisfiable;
  };
  std::vector<Term> unproved = closure(support);
  std::erase_if(unproved, [&](Term t) { return lemmas_.at(t).standing == Standing::Proved; });
  for (const Term name : unproved) {
    const Lemma& lemma = lemmas_.at(name);
    if (lemma.standing == Standing::Dropped || !isWhole(lemma.support) || !system_.holdsInitially(name)) {
      throw InternalError("a proof leans on a lemma that does not hold");
    }
    if (!rulesOut(*lemma.support, system_.terms().negation(system_.next(name)))) return false;
  }
  if (bad != logic::kFalse && !rulesOut(support, bad)) return false;
  for (const Term name : unproved) lemmas_.at(name).standing = Standing::Proved;
  provedCount_ += unproved.size();
  std::ranges::stable_partition(standing_, [&](Term t) { return lemmas_.at(t).standing == Standing::Proved; });
  return true;
}

Proof Lemmas::proofFrom(const Support& support, Proof::Method method) {
  Proof proof{
      .method = support.lemmas.empty() && method != Proof::Method::KInduction ? Proof::Method::OneCycle : method,
      .premises = support.premises};
  for (const Term name : support.lemmas) proof.facts.push_back(lemmas_.at(name).cube);
  const std::vector<Term> all = closure(support);
  proof.supportingFacts = all.size() - support.lemmas.size();
  for (const Term name : all) {
    const std::vector<Term>& premises = lemmas_.at(name).support->premises;
    proof.premises.insert(proof.premises.end(), premises.begin(), premises.end());
  }
  return proof;
}

}  // namespace tecs::prove

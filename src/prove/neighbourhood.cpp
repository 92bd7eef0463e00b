#include "prove/neighbourhood.h"

#include <algorithm>
#include <set>

#include "prove/lazy_hypothesis_solver.h"
#include "support/error.h"
#include "symbolic/abstraction.h"

namespace tecs::prove {

using logic::Answer;
using logic::Term;

namespace {

constexpr Term kFirstWindow = 32;
constexpr Ticks kMostAllowances = 12;
constexpr size_t kMostFaults = 8;
constexpr unsigned kProofsBeforeNarrowing = 16;
constexpr Term kGrowth = 4;
constexpr Term kWidestWindow = 140'000;

}  // namespace

std::vector<Term> Neighbourhoods::premisesFor(std::span<const Term> instances) {
  std::set<Term> premises;
  for (const Term instance : instances) {
    if (const auto used = premisesUsed_.find(instance); used != premisesUsed_.end())
      premises.insert(used->second.begin(), used->second.end());
  }
  return {premises.begin(), premises.end()};
}

Answer Neighbourhoods::check(Term instance, Term floor, const Budget& budget) {
  const logic::Terms& whole = system_.terms();
  logic::Terms near;
  logic::Substitution cut(
      whole, near, [&](Term t) { return symbolic::anyValueOf(whole, t, near, 0); },
      [floor](Term t) { return t < floor; });
  const Term question = cut(instance);
  if (question == logic::kFalse) return Answer::Unsatisfiable;
  auto faults = system_.faultsWithin({floor, instance});
  faults = faults.last(std::min(faults.size(), kMostFaults));
  std::vector<Term> premises;
  for (const auto& [fault, site] : faults) premises.push_back(near.negation(cut(fault)));
  LazyHypothesisSolver inquiry(near, {});
  const Answer answer = inquiry.ask({&question, 1}, {}, premises, budget);
  if (answer != Answer::Unsatisfiable) return answer;
  std::vector<Term> needed{question};
  for (size_t i = 0; i < premises.size(); ++i) {
    if (!inquiry.needs(premises[i])) continue;
    needed.push_back(premises[i]);
    premisesUsed_[instance].push_back(system_.premiseAgainst(faults[i].second));
  }
  const Answer again = logic::Solver(near).check(needed, Budget(Budget::kUnlimited, budget.deadline()));
  if (again == Answer::Satisfiable) throw InternalError("a proof failed its second check");
  return again;
}

std::vector<Term> Neighbourhoods::remaining(std::span<const Term> instances, const Budget& given) {
  std::vector<Term> left;
  Term lastGood = kFirstWindow;
  unsigned proved = 0;
  // Each instance has the whole allowance, since success with one promises success with the next.
  const Ticks allowance = given.left();
  const Budget overall(kMostAllowances * allowance, given.deadline());
  for (const Term instance : instances) {
    const Budget budget = overall.part(allowance);
    Term& failed = windows_[instance];
    // Instances are alike, so one that resists ends the attempt.
    while (left.empty() && failed < std::min(instance, kWidestWindow) && !budget.exhausted()) {
      const Term window = std::max(failed * kGrowth, lastGood);
      const Answer answer = check(instance, instance - std::min(instance, window), budget);
      if (answer == Answer::Unknown) break;
      failed = answer == Answer::Unsatisfiable ? logic::kNoTerm : window;
      if (answer == Answer::Unsatisfiable)
        lastGood = std::max(kFirstWindow, ++proved % kProofsBeforeNarrowing == 0 ? window / kGrowth : window);
    }
    if (failed != logic::kNoTerm) left.push_back(instance);
  }
  return left;
}

}  // namespace tecs::prove

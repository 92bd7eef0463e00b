#include "prove/neighbourhood.h"

#include <algorithm>
#include <set>

#include "prove/lazy_hypothesis_solver.h"
#include "support/ensure.h"
#include "symbolic/abstraction.h"

namespace tecs::prove {

using logic::Answer;
using logic::Term;

namespace {

// In terms. A narrow window is a small question, and more often cuts off the reason for a proof.
constexpr Term kFirstWindow = 32;
constexpr Term kGrowth = 4;
constexpr Term kWidestWindow = 140'000;
// The next instance starts with the window that last worked, and after so many proofs with a narrower one.
constexpr unsigned kProofsBeforeNarrowing = 16;
// All instances of a goal together get this many times its budget. More finishes longer loops in one attempt.
constexpr Ticks kMostAllowances = 12;
// Only the nearest faults are offered as premises, since each has to be copied for every window.
constexpr size_t kMostFaults = 8;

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
  faults = faults.last(usesPremises_ ? std::min(faults.size(), kMostFaults) : 0);
  std::vector<Term> premises;
  for (const auto& [fault, site] : faults) premises.push_back(near.negation(cut(fault)));
  LazyHypothesisSolver solver(near, {});
  const Answer answer = solver.ask({&question, 1}, {}, premises, budget);
  if (answer != Answer::Unsatisfiable) return answer;
  std::vector<Term> needed{question};
  for (size_t i = 0; i < premises.size(); ++i) {
    if (!solver.needs(premises[i])) continue;
    needed.push_back(premises[i]);
    premisesUsed_[instance].push_back(system_.premiseAgainst(faults[i].second));
  }
  const Answer again = logic::Solver(near).check(needed, Budget(Budget::kUnlimited, budget.deadline()));
  ensure(again != Answer::Satisfiable, "a proof failed its second check");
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
      if (answer == Answer::Satisfiable) {
        failed = window;
        continue;
      }
      failed = logic::kNoTerm;
      const bool narrows = ++proved % kProofsBeforeNarrowing == 0;
      lastGood = std::max(kFirstWindow, narrows ? window / kGrowth : window);
    }
    if (failed != logic::kNoTerm) left.push_back(instance);
  }
  return left;
}

}  // namespace tecs::prove

#include "prove/neighbourhood.h"

#include <algorithm>
#include <set>

#include "prove/inquiry.h"
#include "support/error.h"

namespace tecs::prove {

using logic::Answer;
using logic::Term;

namespace {

constexpr Term kFirstWindow = 32;
constexpr Ticks kMostAllowances = 12;
constexpr ptrdiff_t kMostFaults = 8;
constexpr unsigned kProofsBeforeNarrowing = 16;
constexpr Term kGrowth = 4;
constexpr Term kWidestWindow = 140'000;

}  // namespace

Neighbourhoods::Neighbourhoods(System& system) : system_(system) {
  for (const symbolic::FaultSite& site : system.circuit().faults) {
    for (const Term instance : site.instances) faults_.emplace_back(instance, system.terms().negation(site.occurs));
  }
  std::ranges::sort(faults_);
}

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
      whole, near,
      [&](Term t) {
        const logic::Bounds bounds = whole.bounds(t);
        const Term any = near.variable(whole.width(t), 0, bounds.small);
        if (bounds.small != 0 || bounds == logic::Bounds::any(whole.width(t))) return any;
        const Term low = near.constant(bounds.low, whole.width(t));
        const Term high = near.constant(bounds.high, whole.width(t));
        const Term raised = near.ite(near.binary(logic::Op::SignedLess, any, low), low, any);
        return near.ite(near.binary(logic::Op::SignedLess, high, raised), high, raised);
      },
      [floor](Term t) { return t < floor; });
  const Term question = cut(instance);
  if (question == logic::kFalse) return Answer::Unsatisfiable;
  const auto last = std::ranges::lower_bound(faults_, std::pair(instance, Term{0}));
  const auto first = std::max(std::ranges::lower_bound(faults_, std::pair(floor, Term{0})),
                              last - std::min(last - faults_.begin(), kMostFaults));
  std::vector<Term> premises;
  for (auto fault = first; fault != last; ++fault) premises.push_back(near.negation(cut(fault->first)));
  Inquiry inquiry(near, {});
  const Answer answer = inquiry.ask({&question, 1}, {}, premises, budget);
  if (answer != Answer::Unsatisfiable) return answer;
  std::vector<Term> needed{question};
  for (size_t i = 0; i < premises.size(); ++i) {
    if (!inquiry.needs(premises[i])) continue;
    needed.push_back(premises[i]);
    premisesUsed_[instance].push_back(first[static_cast<ptrdiff_t>(i)].second);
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

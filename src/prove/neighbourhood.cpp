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

// A small neighbourhood is a small question, and more often cuts off the reason for a proof.
constexpr std::array<Neighbourhoods::Extent, 10> kExtents{{{32, true},
                                                           {32, false},
                                                           {128, true},
                                                           {128, false},
                                                           {512, true},
                                                           {512, false},
                                                           {2'048, true},
                                                           {8'192, true},
                                                           {32'768, true},
                                                           {131'072, true}}};
constexpr size_t kRuledOut = SIZE_MAX;
// Large questions seldom come again.
constexpr size_t kLargestQuestionKept = 4'000;
constexpr size_t kMostWordsKept = 4'000'000;
// The cost of copying terms.
constexpr size_t kTermsPerTick = 8;
// The next instance starts with the extent that last worked, and after so many proofs with a smaller one.
constexpr unsigned kProofsBeforeNarrowing = 16;
// All instances of a goal together get this many times its budget. More finishes longer loops in one attempt.
constexpr Ticks kMostAllowances = 12;
// Only the nearest faults are offered as premises, since each has to be copied for every question.
constexpr size_t kMostFaults = 8;

/// Adds about `count` terms to `kept`, breadth first from `root`.
void keepNearest(const logic::Terms& terms, Term root, size_t count, logic::TermSet& kept) {
  std::vector<Term> found;
  const auto reach = [&](Term t) {
    if (found.size() < count && arity(terms.op(t)) != 0 && kept.insert(t)) found.push_back(t);
  };
  reach(root);
  for (size_t next = 0; next < found.size(); ++next) terms.forEachOperand(found[next], reach);
}

/// Two questions with the same text are the same, up to the names of their variables.
std::vector<uint32_t> textOf(const logic::Terms& terms, std::span<const Term> roots) {
  std::vector<uint32_t> text{static_cast<uint32_t>(roots.size())};
  text.insert(text.end(), roots.begin(), roots.end());
  for (Term t = 0; t < terms.size(); ++t) {
    const logic::Node n = terms.node(t);
    text.insert(text.end(), {static_cast<uint32_t>(n.op), n.width, n.at[0], n.at[1], n.at[2]});
    if (const uint64_t values = terms.bounds(t).small; n.op == logic::Op::Variable)
      text.insert(text.end(), {static_cast<uint32_t>(values), static_cast<uint32_t>(values >> 32)});
    if (n.op != logic::Op::Select) continue;
    text.push_back(static_cast<uint32_t>(terms.tableOf(t).size()));
    std::ranges::copy(terms.tableOf(t), std::back_inserter(text));
  }
  return text;
}

}  // namespace

std::vector<Term> Neighbourhoods::premisesFor(std::span<const Term> instances) {
  std::set<Term> premises;
  for (const Term instance : instances) {
    if (const auto used = premisesUsed_.find(instance); used != premisesUsed_.end())
      premises.insert(used->second.begin(), used->second.end());
  }
  return {premises.begin(), premises.end()};
}

Neighbourhoods::Reply Neighbourhoods::ask(const logic::Terms& near, std::span<const Term> roots, const Budget& budget) {
  std::vector<uint32_t> text;
  if (near.size() <= kLargestQuestionKept) text = textOf(near, roots);
  if (const auto known = replies_.find(text); known != replies_.end()) return known->second;

  const std::span<const Term> premises = roots.first(roots.size() - 1);
  LazyHypothesisSolver solver(near, {});
  Reply reply{solver.ask(roots.last(1), {}, premises, budget)};
  if (reply.answer == Answer::Unsatisfiable) {
    std::vector<Term> needed{roots.back()};
    for (size_t i = 0; i < premises.size(); ++i) {
      if (!solver.needs(premises[i])) continue;
      needed.push_back(premises[i]);
      reply.premisesNeeded.push_back(i);
    }
    reply.answer = logic::Solver(near).check(needed, Budget(Budget::kUnlimited, budget.deadline()));
    ensure(reply.answer != Answer::Satisfiable, "a proof failed its second check");
  }

  if (text.empty() || reply.answer == Answer::Unknown) return reply;
  wordsKept_ += text.size();
  if (wordsKept_ > kMostWordsKept) {
    replies_.clear();
    wordsKept_ = 0;
  }
  return replies_[std::move(text)] = reply;
}

Answer Neighbourhoods::check(Term instance, Extent extent, const Budget& budget) {
  const logic::Terms& whole = system_.terms();
  const Term floor = instance - std::min(instance, extent.size);
  auto faults = system_.faultsWithin({floor, instance});
  faults = faults.last(usesPremises_ ? std::min(faults.size(), kMostFaults) : 0);
  logic::TermSet kept;
  if (!extent.isWindow) {
    keepNearest(whole, instance, extent.size, kept);
    for (const auto& [fault, site] : faults) keepNearest(whole, fault, extent.size / kMostFaults, kept);
  }

  logic::Terms near;
  logic::Substitution cut(
      whole, near, [&](Term t) { return symbolic::anyValueOf(whole, t, near, 0); },
      [&](Term t) { return extent.isWindow ? t < floor : !kept.contains(t); });
  const Term question = cut(instance);
  if (question == logic::kFalse) return Answer::Unsatisfiable;
  std::vector<Term> roots;
  for (const auto& [fault, site] : faults) roots.push_back(near.negation(cut(fault)));
  roots.push_back(question);
  Work::spend(1 + near.size() / kTermsPerTick);

  const Reply reply = ask(near, roots, budget);
  if (reply.answer != Answer::Unsatisfiable) return reply.answer;
  for (const size_t i : reply.premisesNeeded)
    premisesUsed_[instance].push_back(system_.premiseAgainst(faults[i].second));
  return reply.answer;
}

std::vector<Term> Neighbourhoods::remaining(std::span<const Term> instances, const Budget& given) {
  std::vector<Term> left;
  size_t lastGood = 0;
  unsigned proved = 0;
  // Each instance has the whole allowance, since success with one promises success with the next.
  const Ticks allowance = given.left();
  const Budget overall(kMostAllowances * allowance, given.deadline());
  for (const Term instance : instances) {
    const Budget budget = overall.part(allowance);
    size_t& next = progress_[instance];
    // Instances are alike, so one that resists ends the attempt.
    while (left.empty() && next < kExtents.size() && !budget.exhausted()) {
      const size_t tried = std::max(next, lastGood);
      const Answer answer = check(instance, kExtents[tried], budget);
      if (answer == Answer::Unknown) break;
      if (answer == Answer::Satisfiable) {
        next = kExtents[tried].isWindow && kExtents[tried].size >= instance ? kExtents.size() : tried + 1;
        continue;
      }
      next = kRuledOut;
      lastGood = ++proved % kProofsBeforeNarrowing == 0 ? tried - std::min<size_t>(tried, 2) : tried;
    }
    if (next != kRuledOut) left.push_back(instance);
  }
  return left;
}

}  // namespace tecs::prove

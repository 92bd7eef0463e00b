#include "prove/lazy_hypothesis_solver.h"

#include <algorithm>

namespace tecs::prove {

using logic::Answer;
using logic::Term;

namespace {

// A solver is dropped once it has grown by this factor since its first question, and by this many variables more.
// Keeping it longer keeps what it has learnt, and makes every model cost more.
constexpr size_t kMostGrowth = 3;
constexpr size_t kSmallSolver = 10'000;
// More at once need fewer models, and bring in more hypotheses that the answer does not need.
constexpr size_t kMostAddedAtOnce = 24;
// The cost of putting a question together.
constexpr size_t kFactsPerTick = 100;
constexpr size_t kAssumptionsPerTick = 4;

}  // namespace

void LazyHypothesisSolver::renewIfBloated() {
  if (solver_ && renewalSize_ == 0) renewalSize_ = kSmallSolver + kMostGrowth * solver_->size();
  if (solver_ && solver_->size() <= renewalSize_) return;
  solver_ = std::make_unique<logic::Solver>(terms_, options_);
  known_.clear();
  renewalSize_ = 0;
}

bool LazyHypothesisSolver::addBroken(std::span<const Term> hypotheses, std::vector<Term>& assumed) {
  const size_t before = assumed.size();
  for (const Term hypothesis : hypotheses) {
    if (solver_->model().holds(hypothesis)) continue;
    known_.insert(hypothesis);
    assumed.push_back(hypothesis);
    if (assumed.size() - before == kMostAddedAtOnce) break;
  }
  return assumed.size() > before;
}

Answer LazyHypothesisSolver::ask(std::span<const Term> question, std::span<const Term> facts,
                                 std::span<const Term> premises, const Budget& budget) {
  renewIfBloated();
  std::vector<Term> assumed(question.begin(), question.end());
  const auto isKnown = [&](Term hypothesis) { return known_.contains(hypothesis); };
  std::ranges::copy_if(facts, std::back_inserter(assumed), isKnown);
  std::ranges::copy_if(premises, std::back_inserter(assumed), isKnown);
  Work::spend(facts.size() / kFactsPerTick + assumed.size() / kAssumptionsPerTick);
  while (true) {
    // A fact that a near miss breaks is cheaper to add than the circuits that would make it a model.
    std::vector<Term> broken;
    const Answer answer = solver_->check(assumed, budget, [&] { return addBroken(facts, broken); });
    assumed.insert(assumed.end(), broken.begin(), broken.end());
    if (!broken.empty()) continue;
    if (answer == Answer::Unknown) solver_.reset();
    if (answer == Answer::Unsatisfiable) {
      core_ = solver_->core();
      std::ranges::sort(core_);
    }
    if (answer != Answer::Satisfiable) return answer;
    if (!addBroken(facts, assumed) && !addBroken(premises, assumed)) return answer;
  }
}

bool LazyHypothesisSolver::needs(Term t) const { return std::ranges::binary_search(core_, t); }

std::vector<Term> LazyHypothesisSolver::neededOf(std::span<const Term> candidates) const {
  std::vector<Term> needed;
  std::ranges::copy_if(candidates, std::back_inserter(needed), [&](Term t) { return needs(t); });
  return needed;
}

void LazyHypothesisSolver::trim(Term question, std::vector<Term>& hypotheses, size_t kept, const Budget& budget) {
  for (size_t i = hypotheses.size(); i-- > kept && !budget.exhausted();) {
    std::vector<Term> without = hypotheses;
    without.erase(without.begin() + static_cast<ptrdiff_t>(i));
    without.push_back(question);
    if (ask(without, {}, {}, budget) == Answer::Unsatisfiable)
      hypotheses.erase(hypotheses.begin() + static_cast<ptrdiff_t>(i));
  }
}

}  // namespace tecs::prove

#include "search/packing.h"

#include <algorithm>

namespace tecs::search {
namespace {

using logic::Term;
using Method = BoundedQuery::Method;
using Result = BoundedQuery::Result;

// A test goes on if a goal lies within this many cycles. More gives fewer tests, with more idle cycles in them.
constexpr uint32_t kLookahead = 4;
// More fits more goals into a cycle, and leaves less of the budget for later cycles.
constexpr Ticks kQuestionTicks = 40'000;

class Packer {
 public:
  Packer(Searcher& searcher, Explorer& explorer, std::vector<const Goal*> goals, const Budget& budget)
      : searcher_(searcher),
        explorer_(explorer),
        pool_(explorer.pool()),
        left_(std::move(goals)),
        budget_(budget),
        met_(explorer.runner().program().probeCount) {}

  std::vector<ir::Test> run() {
    std::vector<ir::Test> tests;
    while (!left_.empty()) {
      const ReachedState* at = &begin();
      while (const ReachedState* next = extend(*at, {}, kLookahead)) at = next;
      tests.push_back(at->test());
    }
    return tests;
  }

 private:
  void noteHits() {
    for (const ir::ProbeId probe : explorer_.runner().hits()) met_[probe] = true;
  }

  void dropMet() {
    std::erase_if(left_, [&](const Goal* goal) { return met_[goal->probe]; });
  }

  void noteHitsOnWayTo(const ReachedState& state) {
    if (budget_.deadline().expired()) return;
    explorer_.startAt(pool_.root());
    explorer_.play(state.test().steps, [this] { noteHits(); });
  }

  /// The start of a new test, which has met at least one more goal.
  const ReachedState& begin() {
    if (const ReachedState* first = extend(pool_.root(), {}, 1)) return *first;
    // The deepest goal first, since the way to it passes many others.
    const Goal* goal =
        *std::ranges::max_element(left_, {}, [&](const Goal* g) { return pool_.witness(g->probe)->depth; });
    const ReachedState& witness = *pool_.witness(goal->probe);
    if (!goal->solverTimedOut && !budget_.exhausted()) {
      const ReachedState& before = explorer_.keepBefore(witness);
      if (const ReachedState* packed = extend(before, goal, 1)) {
        noteHitsOnWayTo(before);
        dropMet();
        return *packed;
      }
    }
    noteHitsOnWayTo(witness);
    std::erase_if(left_,
                  [&](const Goal* g) { return g == goal || met_[g->probe] || pool_.witness(g->probe) == &witness; });
    return witness;
  }

  /// Adds goals to the last cycle for as long as one more fits.
  BoundedQuery::Plan pack(BoundedQuery& query, uint32_t cycle, const Goal* first) {
    std::vector<std::pair<ir::ProbeId, Term>> wanted;
    for (const Goal* goal : left_) {
      if (goal->solverTimedOut || budget_.exhausted()) continue;
      if (const Term term = query.at(cycle, goal->term); term != logic::kFalse) wanted.emplace_back(goal->probe, term);
    }
    BoundedQuery::Plan best;
    std::vector<Term> held;
    while (!wanted.empty()) {
      std::vector<Term> terms;
      for (const auto& [probe, term] : wanted) terms.push_back(term);
      std::vector<Term> question = held;
      question.push_back(first != nullptr && held.empty() ? query.at(cycle, first->term) : query.terms().anyOf(terms));
      if (query.reach(question, cycle + 1, Method::Solver, budget_.part(kQuestionTicks)) != Result::Reached) break;
      const std::span<const ir::ProbeId> hits = explorer_.runner().hits();
      const size_t gained = std::erase_if(wanted, [&](const auto& entry) {
        if (std::ranges::find(hits, entry.first) == hits.end()) return false;
        held.push_back(entry.second);
        return true;
      });
      if (gained == 0) break;
      best = query.plan();
    }
    return best;
  }

  /// The state after the fewest cycles that meet more goals, `first` among them if given.
  const ReachedState* extend(const ReachedState& from, const Goal* first, uint32_t lookahead) {
    if (left_.empty() || budget_.exhausted()) return nullptr;
    BoundedQuery query(searcher_.workspace(), explorer_, from);
    for (uint32_t cycle = 0; cycle < lookahead && from.depth + cycle < pool_.maxCycles(); ++cycle) {
      const BoundedQuery::Plan plan = pack(query, cycle, first);
      if (plan.empty()) continue;
      explorer_.startAt(from);
      for (const std::vector<ir::Change>& changes : plan) {
        explorer_.step(changes);
        noteHits();
      }
      dropMet();
      return &explorer_.keep();
    }
    return nullptr;
  }

  Searcher& searcher_;
  Explorer& explorer_;
  const Pool& pool_;
  std::vector<const Goal*> left_;
  const Budget& budget_;
  std::vector<bool> met_;
};

}  // namespace

std::vector<ir::Test> packGoals(Searcher& searcher, Explorer& explorer, std::vector<const Goal*> goals,
                                const Budget& budget) {
  return Packer(searcher, explorer, std::move(goals), budget).run();
}

}  // namespace tecs::search

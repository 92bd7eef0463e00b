#pragma once

#include "search/bounded_query.h"
#include "search/focus.h"
#include "search/frontier.h"
#include "search/goals.h"
#include "support/random.h"

namespace tecs::search {

/// One thread's solver-driven search. It is bounded model checking (Biere, Cimatti, Clarke and Zhu, "Symbolic Model
/// Checking without BDDs", TACAS 1999) that starts from states in the pool, not only from the initial state. Short
/// unrollings thus reach deep goals, one stage after another. It only finds tests: every answer is run on the
/// program before it counts, and "impossible" here is never taken for a proof.
class Searcher {
 public:
  Searcher(const symbolic::Circuit& circuit, Explorer& explorer, uint64_t seed);

  /// Takes a turn from the frontier, and asks for any of the goals on which the solver has not timed out. The goals
  /// must be probes. False if there is no turn.
  bool sweep(Frontier& frontier, Goals& goals, const Budget& budget);
  /// Likewise for all goals, with the expensive ports held at values, which lets it try many more states. False for
  /// a small circuit.
  bool sweepNarrowly(Frontier& frontier, Goals& goals, const Budget& budget);
  /// Of the open goals that a sweep or a proof has failed on, works on the one that has had the least work for its
  /// weight. False if there is none.
  bool pursue(Goals& goals, const Deadline& deadline);
  /// One cycle from `from` in which `condition`, a term of the circuit, holds. Gives the state after
  /// it; with `fault`, the cycle ends in that, and the result is `from`.
  const ReachedState* advance(const ReachedState& from, logic::Term condition, const Budget& budget,
                              const ir::Fault* fault = nullptr);

  /// A give-up that one cycle from `from` comes to, if it finds any.
  const symbolic::GiveUp* giveUpAfter(const ReachedState& from, const Budget& budget);

  /// Starts afresh once it has grown large, so no BoundedQuery may be open.
  symbolic::Workspace& workspace();

 private:
  struct Question {
    Goal* goal;
    logic::Term term;
    float weight = 1;
  };

  bool isLarge() const;
  logic::Term termOf(BoundedQuery& query, uint32_t cycle, const Goal& goal);
  logic::Term someInstanceOf(const Goal& goal);
  BoundedQuery::Freedom drawFocus();
  void noteImpossible(logic::Term term);
  void askTogether(BoundedQuery& query, std::vector<Question>& questions, uint32_t cycles, const Budget& budget);
  void askByHalves(BoundedQuery& query, std::vector<Question> questions, uint32_t cycles, const Budget& budget);
  BoundedQuery::Result askAlone(BoundedQuery& query, const Question& question, uint32_t cycles, const Budget& budget);
  Goal* neediestOf(Goals& goals) const;
  const ReachedState* nearMiss(const Goal& goal);
  std::pair<const ReachedState*, BoundedQuery::Plan> wayTo(const ReachedState& state);
  std::pair<const ReachedState*, BoundedQuery::Plan> startOfPursuit(const Goal& goal);

  const symbolic::Circuit& circuit_;
  Explorer& explorer_;
  Random random_;
  Focus focus_;
  std::unique_ptr<symbolic::Workspace> workspace_;
  /// Terms of the workspace found impossible. Most states leave most goals the same question.
  logic::TermSet impossible_;
};

}  // namespace tecs::search

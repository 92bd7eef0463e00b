#pragma once

#include "search/bounded_query.h"
#include "search/focus.h"
#include "search/frontier.h"
#include "search/goals.h"
#include "support/random.h"

namespace tecs::search {

/// One thread's solver-driven search onward from the states in the pool.
class Searcher {
 public:
  Searcher(const symbolic::Circuit& circuit, Explorer& explorer, uint64_t seed);

  /// Takes a turn from the frontier, and asks for all easy goals, which must be probes, at once. False if there is no
  /// turn.
  bool sweep(Frontier& frontier, Goals& goals, const Budget& budget);
  /// Likewise for hard goals too, with the dear ports held, which lets it try many more states. False for a small
  /// circuit.
  bool sweepNarrowly(Frontier& frontier, Goals& goals, const Budget& budget);
  /// Works on the one hard or stubborn goal that has had least for its weight. False if none is open.
  bool pursue(Goals& goals, const Deadline& deadline);
  /// One cycle from `from` in which `condition`, a term of the circuit, holds. Gives the state after
  /// it; with `fault`, the cycle ends in that, and the result is `from`.
  const ReachedState* advance(const ReachedState& from, logic::Term condition, const Budget& budget,
                              const ir::Fault* fault = nullptr);

  /// Starts afresh once it has grown large, so no BoundedQuery may be open.
  symbolic::Workspace& workspace();

 private:
  struct Question {
    Goal* goal;
    logic::Term term;
    float weight = 1;
  };

  bool isLarge() const;
  logic::Term termOf(BoundedQuery& episode, uint32_t cycle, const Goal& goal);
  logic::Term someInstanceOf(const Goal& goal);
  BoundedQuery::Freedom drawFocus();
  void noteImpossible(logic::Term term);
  void askTogether(BoundedQuery& episode, std::vector<Question>& questions, uint32_t cycles, const Budget& budget);
  void askByHalves(BoundedQuery& episode, std::vector<Question> questions, uint32_t cycles, const Budget& budget);
  BoundedQuery::Result askAlone(BoundedQuery& episode, const Question& question, uint32_t cycles, const Budget& budget);
  const ReachedState* nearMiss(const Goal& goal);
  std::pair<const ReachedState*, BoundedQuery::Plan> wayTo(const ReachedState& visit);

  const symbolic::Circuit& circuit_;
  Explorer& explorer_;
  Random random_;
  Focus focus_;
  std::unique_ptr<symbolic::Workspace> workspace_;
  /// Terms of the workspace found impossible. Most states leave most goals the same question.
  logic::TermSet impossible_;
};

}  // namespace tecs::search

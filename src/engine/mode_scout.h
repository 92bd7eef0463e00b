#pragma once

#include <memory>
#include <set>

#include "engine/shared_state.h"
#include "prove/counters.h"
#include "prove/mode_analysis.h"
#include "prove/prover.h"
#include "prove/summary.h"
#include "search/state_walk.h"

namespace tecs::engine {

/// Runs a prove::ModeAnalysis for the goals that resist, one cone of influence after another. It tries the hints as
/// tests, and books the proofs. What still seems possible then mostly waits for a counter, so it walks through the
/// values that the counters can have in each mode.
class ModeScout {
 public:
  ModeScout(SharedState& shared, prove::Prover& prover, search::Explorer& explorer, prove::Summarizer& summarize)
      : shared_(shared), prover_(prover), explorer_(explorer), summarize_(summarize) {}

  /// False if there is nothing to do for now.
  bool run(const Budget& budget);
  size_t proofs() const { return proofs_; }

 private:
  struct Job {
    symbolic::Cone cone;
    std::set<logic::Term> goals;
    std::vector<prove::Counter> counters;
    std::optional<prove::ModeAnalysis> analysis;
    /// Of what the analysis has been told to exclude.
    std::vector<prove::Proof> lemmas;
    std::optional<search::StateWalk> walk;
    unsigned walksStarted = 0;
  };

  void startOn(const search::Goal& goal, const Deadline& deadline);
  /// Each gives false when the job is done.
  bool analyse(const Budget& budget);
  bool walk(const Budget& budget);
  bool startNextWalk();
  void bookProofs(const std::vector<logic::Term>& impossibleGoals);

  SharedState& shared_;
  prove::Prover& prover_;
  prove::System& system_ = prover_.system();
  search::Explorer& explorer_;
  prove::Summarizer& summarize_;
  std::unique_ptr<Job> job_;
  std::set<logic::Term> considered_;
  unsigned failures_ = 0;
  size_t proofs_ = 0;
};

}  // namespace tecs::engine

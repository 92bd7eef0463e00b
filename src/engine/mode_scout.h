#pragma once

#include <memory>
#include <set>

#include "engine/shared_state.h"
#include "prove/mode_analysis.h"
#include "prove/summary.h"
#include "search/explorer.h"

namespace tecs::engine {

/// Runs a prove::ModeAnalysis for the goals that resist, one cone of influence after another. It tries the hints as
/// tests, and books the proofs.
class ModeScout {
 public:
  ModeScout(SharedState& shared, prove::System& system, search::Explorer& explorer, prove::Summarizer& summarize)
      : shared_(shared), system_(system), explorer_(explorer), summarize_(summarize) {}

  /// False if there is nothing to do for now.
  bool run(const Budget& budget);
  size_t proofs() const { return proofs_; }

 private:
  void startOn(const search::Goal& goal);
  void bookProofs();

  SharedState& shared_;
  prove::System& system_;
  search::Explorer& explorer_;
  prove::Summarizer& summarize_;
  std::unique_ptr<prove::ModeAnalysis> analysis_;
  std::set<logic::Term> considered_;
  unsigned failures_ = 0;
  size_t proofs_ = 0;
};

}  // namespace tecs::engine

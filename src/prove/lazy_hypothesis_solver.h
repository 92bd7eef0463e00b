#pragma once

#include "logic/solver.h"

namespace tecs::prove {

/// Asks a warm solver many questions under thousands of hypotheses. A hypothesis reaches the solver
/// only when a model breaks it, so each answer names the few that it needs. Leaving hypotheses out can only
/// add models, so Unsatisfiable is true; and Satisfiable is given only for a model that breaks none.
class LazyHypothesisSolver {
 public:
  LazyHypothesisSolver(const logic::Terms& terms, logic::Solver::Options options)
      : terms_(terms), options_(std::move(options)) {
    options_.preferModest = true;
  }

  /// Whether `question` can hold along with all `facts` and `premises`. Facts are tried first.
  logic::Answer ask(std::span<const logic::Term> question, std::span<const logic::Term> facts,
                    std::span<const logic::Term> premises, const Budget& budget);
  logic::Evaluator& model() { return solver_->model(); }
  /// After Unsatisfiable.
  bool needs(logic::Term t) const;
  std::vector<logic::Term> neededOf(std::span<const logic::Term> candidates) const;

  /// Drops from `hypotheses`, last first, each without which `question` is still unsatisfiable.
  /// The first `kept` of them stay.
  void trim(logic::Term question, std::vector<logic::Term>& hypotheses, size_t kept, const Budget& budget);

 private:
  void renewIfBloated();
  bool addBroken(std::span<const logic::Term> hypotheses, std::vector<logic::Term>& assumed);

  const logic::Terms& terms_;
  logic::Solver::Options options_;
  std::unique_ptr<logic::Solver> solver_;
  /// The hypotheses that some model of this solver has broken.
  logic::TermSet known_;
  size_t renewalSize_ = 0;
  std::vector<logic::Term> core_;
};

}  // namespace tecs::prove

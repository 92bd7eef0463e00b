#include "engine/mode_scout.h"

#include <algorithm>

namespace tecs::engine {

using logic::Term;

namespace {

// Every input that a cycle tests doubles the cases of a mode.
constexpr size_t kMostInputs = 12;
constexpr size_t kMostMemories = 1'000;
constexpr size_t kMostTerms = 2'000'000;
// After this many analyses without a proof, the program is taken not to suit them.
constexpr unsigned kMostFailures = 4;
// The cost of a pass over the terms.
constexpr size_t kTermsPerTick = 128;

/// By term: whether it depends on an input or a memory outside the cone.
std::vector<bool> termsBeyond(const prove::System& system, const symbolic::Cone& cone) {
  const logic::Terms& terms = system.terms();
  std::vector<bool> isBeyond(system.originalTerms());
  for (Term t = 0; t < isBeyond.size(); ++t) {
    if (terms.op(t) == logic::Op::Variable && system.circuit().symbolOf(t).role != symbolic::Role::Havoc)
      isBeyond[t] = !std::ranges::binary_search(cone.terms, t);
    terms.forEachOperand(t, [&](Term operand) { isBeyond[t] = isBeyond[t] || isBeyond[operand]; });
  }
  Work::spend(isBeyond.size() / kTermsPerTick);
  return isBeyond;
}

}  // namespace

void ModeScout::startOn(const search::Goal& goal) {
  const std::optional<symbolic::Cone> cone = symbolic::coneOf(system_.circuit(), goal.term, kMostTerms);
  if (!cone || cone->memories.empty() || cone->memories.size() > kMostMemories || cone->inputs.size() > kMostInputs)
    return;

  const std::vector<bool> isBeyond = termsBeyond(system_, *cone);
  std::set<Term> goals;
  for (const search::Goal& other : shared_.probes) {
    if (other.isOpen(shared_.pool) && !isBeyond[other.term]) goals.insert(other.term);
  }
  considered_.insert(goals.begin(), goals.end());
  analysis_ = std::make_unique<prove::ModeAnalysis>(*shared_.task.program, system_, *cone,
                                                    std::vector(goals.begin(), goals.end()));
}

void ModeScout::bookProofs() {
  const std::vector<Term> impossible = analysis_->impossibleGoals();
  const prove::Summary proof = summarize_(analysis_->proof());
  for (search::Goal& goal : shared_.probes) {
    if (goal.proved || !std::ranges::binary_search(impossible, goal.term)) continue;
    shared_.book(goal, proof);
    ++proofs_;
  }
}

bool ModeScout::run(const Budget& budget) {
  if (failures_ >= kMostFailures || shared_.circuitSize > kMostTerms) return false;
  for (auto goal = shared_.probes.begin(); goal != shared_.probes.end() && !analysis_ && !budget.exhausted(); ++goal) {
    if (goal->proofFailed && goal->isOpen(shared_.pool) && considered_.insert(goal->term).second) startOn(*goal);
  }
  if (!analysis_) return budget.exhausted();

  using enum prove::ModeAnalysis::Progress;
  const prove::ModeAnalysis::Progress progress = analysis_->run(budget);
  for (const ir::Test& hint : analysis_->takeHints()) {
    explorer_.startAt(shared_.pool.root());
    explorer_.play(hint.steps, [] {});
  }
  if (progress == Ended) bookProofs();
  if (progress == Abandoned) ++failures_;
  if (progress != Going) analysis_.reset();
  return true;
}

}  // namespace tecs::engine

#include "engine/mode_scout.h"

#include <algorithm>

#include "search/novelty.h"

namespace tecs::engine {

using logic::Term;

namespace {

// Every input that a cycle tests doubles the cases of a mode.
constexpr size_t kMostInputs = 12;
constexpr size_t kMostMemories = 1'000;
constexpr size_t kMostTerms = 2'000'000;
// After this many analyses without a proof, the program is taken not to suit them.
constexpr unsigned kMostFailures = 4;
constexpr Ticks kTicksForACounter = 50'000;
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

void ModeScout::startOn(const search::Goal& goal, const Deadline& deadline) {
  const std::optional<symbolic::Cone> cone = symbolic::coneOf(system_.circuit(), goal.term, kMostTerms);
  if (!cone || cone->memories.empty() || cone->memories.size() > kMostMemories || cone->inputs.size() > kMostInputs) {
    // There, each look at a cone is slow, and thousands of goals wait for one.
    if (shared_.isHuge()) ++failures_;
    return;
  }
  // The bits of a real have no useful range.
  if (std::ranges::any_of(cone->memories, [&](Term memory) { return system_.terms().isReal(memory); })) return;

  job_ = std::make_unique<Job>(Job{.cone = *cone, .counters = countersAmong(system_, cone->memories)});
  const std::vector<bool> isBeyond = termsBeyond(system_, *cone);
  for (const search::Goal& other : shared_.probes) {
    if (other.isOpen(shared_.pool) && !isBeyond[other.term]) job_->goals.insert(other.term);
  }
  considered_.insert(job_->goals.begin(), job_->goals.end());
  job_->analysis.emplace(*shared_.task.program, system_, *cone, std::vector(job_->goals.begin(), job_->goals.end()));

  for (const prove::Counter& counter : job_->counters) {
    if (!counter.isOffGrid) continue;
    std::optional<prove::Proof> lemma = prover_.ruleOutState(*counter.isOffGrid, Budget(kTicksForACounter, deadline));
    // A premise that the goals might do without would weaken all their proofs.
    if (!lemma || !lemma->premises.empty()) continue;
    job_->analysis->exclude(*counter.isOffGrid);
    job_->lemmas.push_back(std::move(*lemma));
  }
}

void ModeScout::bookProofs(const std::vector<Term>& impossibleGoals) {
  std::vector<Term> faults;
  for (const search::Goal& goal : shared_.faults) {
    if (goal.isOpen(shared_.pool)) faults.push_back(goal.term);
  }
  std::vector<Term> impossible = job_->analysis->impossibleAmong(std::move(faults));
  std::ranges::copy(impossibleGoals, std::back_inserter(impossible));
  std::ranges::sort(impossible);

  prove::Proof whole = job_->analysis->proof();
  for (const prove::Proof& lemma : job_->lemmas) include(whole, lemma);
  const prove::Summary proof = summarize_(whole);
  for (search::Goals* goals : {&shared_.probes, &shared_.faults}) {
    for (search::Goal& goal : *goals) {
      if (goal.proved || !std::ranges::binary_search(impossible, goal.term)) continue;
      shared_.book(goal, proof);
      proofs_ += goal.isFault() ? 0 : 1;
    }
  }
}

/// The first takes each counter alone, and the second takes pairs.
bool ModeScout::startNextWalk() {
  const symbolic::Circuit& circuit = system_.circuit();
  if (job_->walksStarted >= std::min<size_t>(job_->counters.size(), 2)) return false;
  std::vector<search::Letter> alphabet = search::alphabetOf(*shared_.task.program, circuit, job_->cone);
  if (alphabet.empty()) return false;

  const bool takesPairs = job_->walksStarted++ > 0;
  auto isNew = [&job = *job_, &circuit,
                novelty = search::Novelty(takesPairs)](std::span<const ir::Word> memory) mutable {
    std::vector<int64_t> distances;
    for (const prove::Counter& counter : job.counters) {
      const symbolic::Symbol& symbol = circuit.symbolOf(counter.memory);
      const unsigned width = circuit.terms.width(counter.memory);
      distances.push_back(logic::asSigned((memory[symbol.cell] - symbol.initial) & logic::allOnes(width), width));
    }
    return novelty.isNew(job.analysis->modeOf(memory), distances);
  };
  job_->walk.emplace(circuit, explorer_, job_->cone, std::move(alphabet), std::move(isNew));
  return true;
}

bool ModeScout::walk(const Budget& budget) {
  const auto isSought = [&](const search::Goal& goal) {
    return goal.isOpen(shared_.pool) && job_->goals.contains(goal.term);
  };
  if (std::ranges::none_of(shared_.probes, isSought)) return false;
  return job_->walk->run(budget) == search::StateWalk::Progress::Going || startNextWalk();
}

bool ModeScout::analyse(const Budget& budget) {
  using enum prove::ModeAnalysis::Progress;
  const prove::ModeAnalysis::Progress progress = job_->analysis->run(budget);
  for (const ir::Test& hint : job_->analysis->takeHints()) {
    explorer_.startAt(shared_.pool.root());
    explorer_.play(hint.steps, [] {});
  }
  if (progress == Abandoned) ++failures_;
  if (progress != Ended) return progress == Going;
  if (const std::vector<Term> impossible = job_->analysis->impossibleGoals(); impossible.empty()) {
    ++failures_;
  } else {
    bookProofs(impossible);
  }
  return startNextWalk();
}

bool ModeScout::run(const Budget& budget) {
  if (!job_ && (failures_ >= kMostFailures || shared_.circuitSize > kMostTerms)) return false;
  for (auto goal = shared_.probes.begin(); goal != shared_.probes.end() && !job_; ++goal) {
    if (!goal->proofFailed || !goal->isOpen(shared_.pool) || !considered_.insert(goal->term).second) continue;
    startOn(*goal, budget.deadline());
    if (budget.exhausted() || failures_ >= kMostFailures) break;
  }
  if (!job_) return budget.exhausted();
  if (!(job_->walk ? walk(budget) : analyse(budget))) job_.reset();
  return true;
}

}  // namespace tecs::engine

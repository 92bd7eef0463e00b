#include "engine/error_audit.h"

#include <algorithm>

#include "engine/circuit_options.h"
#include "prove/neighbourhood.h"
#include "symbolic/influence.h"

namespace tecs::engine {
namespace {

using Faults = std::set<ir::Fault>;

// A fault that a proof uses gets this many attempts in all, and one that only may influence it gets one. More move
// more faults off the lists of premises, and make every run with such a fault longer.
constexpr unsigned kAttemptsOnAPremise = 3;
// The work on all faults together in one step of the audit. Those that it does not get to stay open.
constexpr Ticks kFaultTicks = 3'000'000;
// Where the faults are goals themselves, they get this many times the work, and more attempts.
constexpr Ticks kGoalFactor = 2;
constexpr unsigned kMoreAttemptsOnAGoal = 4;
// The work on each time that such a fault is passed, with only the code just before it, and the part of the time for
// all.
constexpr double kNearbyShare = 0.3;
constexpr Ticks kNearbyTicks = 60'000;
// The part of the time for finding out which faults influence what. The rest is for finding proofs again.
constexpr double kInfluenceShare = 0.5;
// Faults that follow others are looked for from this many witnesses, for this many cycles from the one that faults,
// and with this much work for each question. More find more of them; one that is missed is listed as a premise.
constexpr size_t kMostWitnessesFollowed = 8;
constexpr uint32_t kCyclesFollowed = 2;
constexpr Ticks kFollowingTicks = 10'000;

void add(Faults& to, const Faults& more) { to.insert(more.begin(), more.end()); }

class ErrorAudit {
 public:
  ErrorAudit(SharedState& shared, Worker& worker)
      : shared_(shared), worker_(worker), task_(shared.task), circuit_(*shared.circuit), book_(shared.proofs) {}

  void run() {
    noteWitnesses();
    noteLateFaults();
    tieGoalsToTheirFaults();
    attemptFaults(shared_, worker_, openFaultsNeeded(), kAttemptsOnAPremise);
    attemptFaults(shared_, worker_, faultsWithUnknownResults(), 1);
    noteWitnesses();
    if (!std::ranges::all_of(faultsWithUnknownResults(), [&](const ir::Fault& f) { return isImpossible(f); }))
      noteInfluence();
    noteFollowers(openFaultsNeeded());
    noteWitnesses();
    noteGoalsMetAfterOverflows();
    if (obstructedGoals().empty()) return;
    // A new proof could take any of these for its premise.
    noteFollowers(openFaults());
    proveAgain();
    noteWitnesses();
  }

 private:
  /// Havoc would tell a copy of the program from the program itself.
  bool mayYieldHavoc() const { return task_.goalOfFaults.empty(); }

  void noteWitnesses() {
    add(book_.witnessed, task_.witnessedFaults);
    add(book_.witnessed, shared_.pool.committedFaults());
  }

  /// The proof of such a goal has shown only that no run leaves what the circuit describes. It now needs its fault to
  /// be absent, so the audit treats that as it does any other premise.
  void tieGoalsToTheirFaults() {
    for (auto& [probe, proof] : book_.goals) {
      const auto own = task_.faultOfGoal.find(probe);
      if (own == task_.faultOfGoal.end()) continue;
      proof.faults.insert(own->second);
      if (siteOf(own->second) == nullptr) book_.faults.try_emplace(own->second);
    }
  }

  /// Whether the goal stands for a fault that no better proof can rule out.
  bool isLost(ir::ProbeId probe) const {
    const auto own = task_.faultOfGoal.find(probe);
    return own != task_.faultOfGoal.end() && book_.witnessed.contains(own->second);
  }

  void noteLateFaults() {
    const auto firstMomentOf = [&](ir::ProbeId probe) {
      return circuit_.moments[probe].empty() ? UINT32_MAX : circuit_.moments[probe].front();
    };
    for (auto& [probe, proof] : book_.goals) {
      const symbolic::Moment moment = std::min(firstMomentOf(probe), firstMomentOf(proof.subject));
      for (const ir::Fault& fault : proof.lastCycleFaults) {
        if (siteOf(fault)->moments.back() >= moment) proof.lateFaults.insert(fault);
      }
    }
  }

  /// Null if the fault folds away in the run's circuit.
  const symbolic::FaultSite* siteOf(const ir::Fault& fault) const {
    const auto site = std::ranges::lower_bound(circuit_.faults, fault, {}, &symbolic::FaultSite::fault);
    return site != circuit_.faults.end() && site->fault == fault ? &*site : nullptr;
  }

  Faults openFaultsNeeded() const {
    Faults faults;
    for (const auto& [probe, proof] : book_.goals) add(faults, book_.needsOf(proof).open);
    return faults;
  }

  Faults openFaults() const {
    Faults faults;
    for (const symbolic::FaultSite& site : circuit_.faults) {
      if (!book_.faults.contains(site.fault) && !book_.witnessed.contains(site.fault)) faults.insert(site.fault);
    }
    return faults;
  }

  Faults faultsWithUnknownResults() const { return faultsWithUnknownResults(circuit_); }

  Faults faultsWithUnknownResults(const symbolic::Circuit& circuit) const {
    Faults faults;
    for (const symbolic::FaultSite& site : circuit.faults) {
      if (mayYieldHavoc() && lacksHavoc(task_, site.fault)) faults.insert(site.fault);
    }
    return faults;
  }

  /// Whether it is ruled out by a proof that rests on nothing.
  bool isImpossible(const ir::Fault& fault) const {
    if (!book_.isRuledOut(fault)) return false;
    const ProofBook::Needs needs = book_.needsOf(book_.faults.at(fault));
    return needs.assumptions.empty() && needs.open.empty() && needs.witnessed.empty();
  }

  void attemptFaults(SharedState& shared, Worker& worker, const Faults& faults, unsigned attempts) const {
    const bool areGoals = !task_.faultOfGoal.empty();
    const Budget budget(areGoals ? kGoalFactor * kFaultTicks : kFaultTicks, shared.beforeAudit(task_.deadline));
    for (unsigned round = 0; round < attempts + (areGoals ? kMoreAttemptsOnAGoal : 0); ++round) {
      for (search::Goal& goal : shared.faults) {
        if (!faults.contains(goal.fault) || book_.witnessed.contains(goal.fault) || !goal.isOpen(shared.pool)) continue;
        const SharedState::Attempt attempt = shared.nextAttemptOn(goal);
        if (attempt.round <= round && !budget.exhausted()) worker.attemptFault(attempt, budget.deadline());
      }
    }
  }

  std::optional<symbolic::Circuit> build(symbolic::CircuitOptions options, const Deadline& deadline) const {
    options.summarizesLoops = !task_.comparesCopies();
    options.looseTypes = circuit_.looseTypes;
    const concrete::Runner start(shared_.pool.executable());
    return symbolic::buildCircuit(*task_.program, start.memory(), deadline, options);
  }

  /// False if the circuit for it cannot be built. That of a huge program would take too long.
  bool findInfluence() {
    if (shared_.isHuge()) return false;
    symbolic::CircuitOptions options{
        .thresholds = task_.thresholds, .yieldsHavoc = [](const ir::Fault&) { return true; }, .followsInfluence = true};
    const Deadline deadline = task_.deadline.capped(task_.deadline.secondsLeft() * kInfluenceShare);
    const std::optional<symbolic::Circuit> circuit = build(std::move(options), deadline);
    if (circuit) influence_ = symbolic::faultInfluenceOf(*circuit, deadline);
    if (!influence_) return false;
    influenceOnAll_ = circuit->strayWrites;
    add(influenceOnAll_, influence_->onGivingUp);
    for (const ir::Fault& fault : circuit_.deadEnds) {
      if (siteOf(fault) != nullptr) influenceOnAll_.insert(fault);
    }
    // A fault that folded away in the run's circuit is ruled out, unless another one's havoc lets it occur.
    for (const symbolic::FaultSite& site : circuit->faults) {
      if (siteOf(site.fault) == nullptr) book_.faults[site.fault] = {};
    }
    return true;
  }

  /// Takes it that each fault with an unknown result influences everything.
  void assumeAllInfluence() {
    assumesAllInfluence_ = true;
    influenceOnAll_ = faultsWithUnknownResults();
    // If one of them may occur, no other fault stays ruled out.
    if (std::ranges::any_of(influenceOnAll_, [&](const ir::Fault& f) { return book_.isSuspect(f); }))
      book_.faults.clear();
  }

  void noteInfluence() {
    if (!findInfluence()) assumeAllInfluence();
    for (auto& [fault, proof] : book_.faults) addInfluence(fault, proof, {});
    for (auto& [probe, proof] : book_.goals) addInfluence(probe, proof, {});
  }

  /// Adds the faults that can influence the subject of a proof, `own`, or its premises. It has allowed for `havoc`.
  void addInfluence(Faults own, prove::Summary& proof, const Faults& havoc) {
    if (influence_) {
      for (const ir::Fault& fault : proof.faults) add(own, influence_->onFaults[fault]);
      for (const uint32_t assumption : proof.assumptions) add(own, influence_->onAssumptions[assumption]);
    }
    std::erase_if(own,
                  [&](const ir::Fault& fault) { return havoc.contains(fault) || alwaysYieldsHavoc(task_, fault); });
    add(proof.faults, own);
  }

  void addInfluence(const ir::Fault& fault, prove::Summary& proof, const Faults& havoc) {
    if (influence_) addInfluence(influence_->onFaults[fault], proof, havoc);
  }

  void addInfluence(ir::ProbeId probe, prove::Summary& proof, const Faults& havoc) {
    Faults own = influenceOnAll_;
    if (influence_) add(own, influence_->onProbes[probe]);
    addInfluence(std::move(own), proof, havoc);
  }

  /// Null if the witness does not get there.
  const search::ReachedState* stateBeforeLastCycleOf(const ir::Test& witness) {
    search::Explorer& explorer = worker_.explorer();
    explorer.startAt(shared_.pool.root());
    const bool completes = explorer.play(witness.steps, [] {}, static_cast<uint32_t>(witness.cycles() - 1));
    return completes ? &explorer.keep() : nullptr;
  }

  /// A run ends at its first fault, so of `a = x + 1; b = x + 1;` only the first line can ever have a witness.
  void noteFollowers(const Faults& open) {
    if (book_.witnessed.empty() || open.empty()) return;
    const Budget budget(kFaultTicks, shared_.beforeAudit(task_.deadline));
    std::vector<const search::ReachedState*> starts{&shared_.pool.root()};
    for (const auto& [fault, witness] : shared_.pool.faults()) {
      if (witness.cycles() == 1 || starts.size() > kMostWitnessesFollowed || budget.exhausted()) continue;
      if (const search::ReachedState* start = stateBeforeLastCycleOf(witness)) starts.push_back(start);
    }
    for (const search::ReachedState* start : starts) noteFaultsFrom(*start, open, budget);
  }

  /// Where the witness of an overflow goes on to meet a goal, there is no better proof. Failing to find one is slow.
  void noteGoalsMetAfterOverflows() {
    const std::vector<ir::ProbeId> probes = obstructedGoals();
    if (probes.empty()) return;
    const Budget budget(kFaultTicks, shared_.beforeAudit(task_.deadline));
    for (const auto& [fault, witness] : shared_.pool.faults()) {
      std::vector<ir::ProbeId> hindered = probes;
      std::erase_if(hindered, [&, &fault = fault](ir::ProbeId probe) {
        return !book_.obstaclesTo(book_.goals.at(probe)).contains(fault);
      });
      if (symbolic::hasUnknownResult(fault) || hindered.empty() || budget.exhausted()) continue;
      const search::ReachedState* start = stateBeforeLastCycleOf(witness);
      if (start == nullptr) continue;
      search::BoundedQuery lastCycle(worker_.searcher().workspace(), worker_.explorer(), *start,
                                     {witness.steps.back().changes}, [](ir::Address) { return false; });
      for (const ir::ProbeId probe : hindered) {
        if (lastCycle.at(0, circuit_.probes[probe]) == logic::kTrue) metAfterFaults_.insert(probe);
      }
    }
  }

  void noteFaultsFrom(const search::ReachedState& start, const Faults& faults, const Budget& budget) {
    symbolic::Workspace workspace(circuit_, symbolic::Workspace::Havoc::AnyOfFaults);
    search::BoundedQuery query(workspace, worker_.explorer(), start);
    std::vector<logic::Term> allowed;
    for (uint32_t cycle = 0; cycle < kCyclesFollowed && !budget.exhausted(); ++cycle) {
      for (const logic::Term broken : circuit_.broken)
        allowed.push_back(query.terms().negation(query.at(cycle, broken)));
      for (const ir::Fault& fault : faults) {
        if (book_.witnessed.contains(fault) || budget.exhausted()) continue;
        std::vector<logic::Term> question = allowed;
        question.push_back(query.at(cycle, siteOf(fault)->occurs));
        if (question.back() == logic::kFalse) continue;
        if (logic::Solver(query.terms()).check(question, budget.part(kFollowingTicks)) == logic::Answer::Satisfiable)
          book_.witnessed.insert(fault);
      }
    }
  }

  std::vector<ir::ProbeId> obstructedGoals() const {
    std::vector<ir::ProbeId> probes;
    for (const auto& [probe, proof] : book_.goals) {
      // Where a run has met the goal before a fault, there is no better proof.
      if (proof.blocker.empty() && !book_.obstaclesTo(proof).empty() && !shared_.pool.faultAfter(probe) &&
          !metAfterFaults_.contains(probe) && !isLost(probe))
        probes.push_back(probe);
    }
    return probes;
  }

  Faults suspectFaults() const {
    Faults suspects = book_.witnessed;
    for (const auto& [fault, proof] : book_.faults) {
      if (book_.isSuspect(fault)) suspects.insert(fault);
    }
    return suspects;
  }

  /// A proofs-only run on a circuit in which the suspect faults give havoc and are no premises.
  struct StrictRun {
    StrictRun(Task given, search::Pool& pool, symbolic::Circuit circuit)
        : task(std::move(given)), shared(task, pool, std::move(circuit), {}, prove::PremiseScope::BeforeGoal) {}

    Task task;
    SharedState shared;
    Worker worker{shared, *shared.circuit, task.seed};
  };

  std::optional<symbolic::Circuit> strictCircuit(const Faults& suspects, bool memoryIsCorrupt) const {
    const auto needsHavoc = [&](const ir::Fault& fault) { return lacksHavoc(task_, fault); };
    if (mayYieldHavoc() && !memoryIsCorrupt && std::ranges::none_of(suspects, needsHavoc)) return circuit_;
    const auto yieldsHavoc = [&](const ir::Fault& fault) {
      return mayYieldHavoc() && (suspects.contains(fault) || alwaysYieldsHavoc(task_, fault));
    };
    return build({.thresholds = task_.thresholds, .yieldsHavoc = yieldsHavoc, .memoryIsCorrupt = memoryIsCorrupt},
                 task_.deadline);
  }

  /// Null if the circuit cannot be built.
  std::unique_ptr<StrictRun> startStrictRun(const Faults& suspects, bool memoryIsCorrupt) const {
    std::optional<symbolic::Circuit> circuit = strictCircuit(suspects, memoryIsCorrupt);
    if (!circuit) return nullptr;
    for (symbolic::FaultSite& site : circuit->faults) site.isPremise = !suspects.contains(site.fault);
    Task task{.program = task_.program,
              .goals = obstructedGoals(),
              .goalOfFaults = task_.goalOfFaults,
              .findFaults = false,
              .proofsOnly = true,
              .certify = task_.certify,
              .thresholds = task_.thresholds,
              .maxCycles = task_.maxCycles,
              .seed = task_.seed,
              .deadline = task_.deadline};
    // What was hard to prove once is given as many rounds again.
    for (search::Goal& goal : shared_.probes) {
      if (std::ranges::binary_search(task.goals, goal.probe))
        task.proofRounds = std::max(task.proofRounds, shared_.nextAttemptOn(goal).round);
    }
    return std::make_unique<StrictRun>(std::move(task), shared_.pool, std::move(*circuit));
  }

  /// A fault that is ruled out anew frees all proofs that need it.
  void ruleOutAgain(StrictRun& run, const Faults& suspects) {
    Faults wanted;
    for (const ir::ProbeId probe : run.task.goals) add(wanted, book_.needsOf(book_.goals.at(probe)).ruledOut);
    std::erase_if(wanted, [&](const ir::Fault& fault) { return !suspects.contains(fault); });
    attemptFaults(run.shared, run.worker, wanted, 1);
    std::map<ir::Fault, prove::Summary> proofs = run.shared.proofs.faults;
    for (const ir::Fault& fault : wanted) {
      const bool foldsAway = std::ranges::count(run.shared.circuit->faults, fault, &symbolic::FaultSite::fault) == 0;
      if (foldsAway) proofs[fault] = {};
    }
    for (auto& [fault, proof] : proofs) {
      addInfluence(fault, proof, suspects);
      book_.faults[fault] = std::move(proof);
    }
  }

  void proveAgain() {
    Faults suspects = suspectFaults();
    std::unique_ptr<StrictRun> run = startStrictRun(suspects, false);
    if (run == nullptr) return;
    ruleOutAgain(*run, suspects);
    const Faults strayWrites = run->shared.circuit->strayWrites;
    const bool memoryIsCorrupt =
        std::ranges::any_of(strayWrites, [&](const ir::Fault& f) { return book_.isSuspect(f); });
    if (memoryIsCorrupt) {
      // No fault stays ruled out once the memory is corrupt.
      for (const auto& [fault, proof] : book_.faults) suspects.insert(fault);
      run.reset();
      run = startStrictRun(suspects, true);
      if (run == nullptr) return;
    }
    const std::vector<ir::ProbeId> obstructed = obstructedGoals();
    // Havoc can bring back faults that had folded away.
    if (assumesAllInfluence_) add(influenceOnAll_, faultsWithUnknownResults(*run->shared.circuit));
    run->shared.keepOnly(obstructed);
    run->worker.proveFolded();
    run->worker.proveAll(task_.deadline);
    for (auto& [probe, proof] : run->shared.proofs.goals) {
      if (!std::ranges::binary_search(obstructed, probe)) continue;
      addInfluence(probe, proof, suspects);
      // Unless the circuit has allowed for them, the proof needs the stray writes to be ruled out.
      // The proof against a goal's own fault has never allowed for them.
      const auto own = task_.faultOfGoal.find(probe);
      if (!memoryIsCorrupt || own != task_.faultOfGoal.end()) add(proof.faults, strayWrites);
      if (own != task_.faultOfGoal.end()) proof.faults.insert(own->second);
      book_.goals[probe] = std::move(proof);
    }
  }

  SharedState& shared_;
  Worker& worker_;
  const Task& task_;
  const symbolic::Circuit& circuit_;
  ProofBook& book_;
  /// Missing if no fault has an influence, or if it is not known which has.
  std::optional<symbolic::FaultInfluence> influence_;
  Faults influenceOnAll_;
  std::set<ir::ProbeId> metAfterFaults_;
  bool assumesAllInfluence_ = false;
};

}  // namespace

void ruleOutByNearbyCode(SharedState& shared) {
  const Task& task = shared.task;
  if (task.faultOfGoal.empty()) return;
  prove::System system(*shared.circuit);
  prove::Neighbourhoods nearby(system, false);
  const prove::Summary proof =
      prove::Summarizer(*task.program, system, task.certify)({.method = prove::Proof::Method::OneCycle});
  const Deadline deadline = task.deadline.capped(task.deadline.secondsLeft() * kNearbyShare);
  auto site = shared.circuit->faults.begin();
  for (search::Goal& goal : shared.faults) {
    if (nearby.remaining((site++)->instances, Budget(kNearbyTicks, deadline)).empty())
      shared.release(shared.nextAttemptOn(goal), {.proof = proof});
  }
}

void auditErrors(SharedState& shared, Worker& worker) {
  shared.takeStock();
  if (shared.proofs.goals.empty() || shared.task.faultsEndRuns) return;
  const Stopwatch watch;
  const Ticks before = Work::total();
  ErrorAudit(shared, worker).run();
  shared.charge("audit", watch.seconds(), Work::total() - before);
}

}  // namespace tecs::engine

#include "engine/shared_state.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/circuit_options.h"
#include "engine/obstacles.h"
#include "logic/term_map.h"
#include "support/text.h"

namespace tecs::engine {
namespace {

// Many faults, such as a counter's overflow, can be neither reached nor ruled out. Once every probe
// is decided they get this much, and one part in so many of what the probes took one job. More finds rarer faults, and
// makes every run longer.
constexpr Ticks kFollowUpTicks = 150'000;
constexpr Ticks kFollowUpParts = 8;
// They get this much where they are goals themselves.
constexpr Ticks kTicksOnFaultGoals = 3'000'000;
// So many attempts fit into a run only if each gets stuck early. Then only a new state can help.
constexpr unsigned kMostAttemptsInVain = 20;
// A circuit with several times this many goals counts as huge at a part of the size.
constexpr size_t kGoalsOfAHugeCircuit = 4'000;
// A goal inside an arm that no run has entered leaves most of its claim to that arm.
constexpr float kWeightBehindABarrier = 0.2F;

// A task that yields ends after this long without a verdict, counted from a little after the last one. More patience
// decides more of its goals, and leaves less time to the tasks that wait.
constexpr double kLeastPatienceSeconds = 2;
constexpr double kPatienceSecondsForAGoal = 0.3;
constexpr double kPatienceGrowth = 1.1;

// The audit builds the circuit a few times more, a huge one at most once, and may find each proof again. It is left
// this much time for each, but at most a part of all. More keeps more proofs where the time runs out, and leaves the
// search less.
constexpr double kLeastAuditSeconds = 0.1;
constexpr double kAuditSecondsPerBuild = 4;
constexpr double kAuditSecondsPerHugeBuild = 1.5;
constexpr double kAuditSecondsPerHugeCopy = 0.4;
constexpr double kAuditSecondsPerProof = 2;
constexpr double kLargestAuditShare = 0.3;

constexpr std::string_view kTooLarge =
    " No proof was attempted, because the cycle was too large to turn into a circuit in the time. Give more with "
    "--time-limit, or test an inner operator with --root.";

void chargeFaultsToGoals(const Task& task, symbolic::Circuit& circuit) {
  if (task.goalOfFaults.empty()) return;
  logic::TermSet originalInstances;
  std::map<std::pair<ir::FaultKind, uint32_t>, std::vector<logic::Term>> originalsByLine;
  for (const symbolic::FaultSite& site : circuit.faults) {
    if (task.goalOfFaults.contains(site.fault.file)) continue;
    for (const logic::Term instance : site.instances) originalInstances.insert(instance);
    originalsByLine[{site.fault.kind, site.fault.line}].push_back(site.occurs);
  }
  std::erase_if(circuit.faults, [&](symbolic::FaultSite& site) {
    const auto goal = task.goalOfFaults.find(site.fault.file);
    if (goal == task.goalOfFaults.end()) return false;
    std::erase_if(site.instances, [&](logic::Term instance) { return originalInstances.contains(instance); });
    if (site.instances.empty()) return true;
    const logic::Term inOriginal = circuit.terms.anyOf(originalsByLine[{site.fault.kind, site.fault.line}]);
    const logic::Term occurs =
        circuit.terms.both(circuit.terms.anyOf(site.instances), circuit.terms.negation(inOriginal));
    circuit.probes[goal->second] = circuit.terms.either(circuit.probes[goal->second], occurs);
    circuit.instances[goal->second].push_back(occurs);
    circuit.moments[goal->second].push_back(UINT32_MAX);
    return true;
  });
}

}  // namespace

SharedState::SharedState(const Task& task, search::Pool& pool, std::optional<symbolic::Circuit> built,
                         const Stopwatch& clock, prove::PremiseScope scope)
    : task(task), scope(scope), pool(pool), circuit(std::move(built)), clock_(clock) {
  if (circuit) {
    circuitSize = circuit->terms.size();
    statistics_["circuit seconds"] = buildingSeconds_;
    statistics_["circuit terms"] = static_cast<double>(circuitSize);
    chargeFaultsToGoals(task, *circuit);
    if (task.prepareCircuit) task.prepareCircuit(*circuit);
    for (const symbolic::FaultSite& site : circuit->faults) {
      search::Goal& goal = faults.emplace_back();
      goal.fault = site.fault;
      goal.term = site.occurs;
      goal.weight = task.findFaults ? 1 : 0;
      records_[&goal] = {};
    }
  }
  shape = circuit ? search::shapeOf(*task.program, *circuit) : search::shapeOf(*task.program);
  addProbeGoals();
}

bool SharedState::isHuge() const {
  const size_t huge = task.thresholds.hugeCircuit;
  return circuitSize > huge ||
         (circuitSize > task.thresholds.largeCircuit && circuitSize * probes.size() / kGoalsOfAHugeCircuit > huge);
}

void SharedState::addProbeGoals() {
  // Where premises end at the goal, a proof for one probe holds for another only if that is passed at the same moments.
  const auto areAlike = [&](ir::ProbeId a, ir::ProbeId b) {
    return scope == prove::PremiseScope::WholeCycle ||
           (circuit->instances[a] == circuit->instances[b] && circuit->moments[a] == circuit->moments[b]);
  };
  goalOfProbe_.resize(task.program->probeCount);
  std::unordered_map<logic::Term, search::Goal*> byTerm;
  for (const auto* list : {&task.goals, &task.violations}) {
    for (const ir::ProbeId probe : *list) {
      search::Goal& goal = probes.emplace_back();
      goal.probe = probe;
      goalOfProbe_[probe] = &goal;
      undecided_.push_back(&goal);
      Record& record = records_[&goal];
      if (!circuit) continue;
      goal.term = circuit->probes[probe];
      search::Goal* first = byTerm.try_emplace(goal.term, &goal).first->second;
      if (first != &goal && areAlike(first->probe, probe)) record.sameTerm = first;
    }
  }
  progress_.goals = probes.size();
}

std::optional<SharedState::Attempt> SharedState::claim(search::Goals& goals) {
  const std::lock_guard lock(mutex_);
  std::optional<Attempt> best;
  double least = 0;
  for (search::Goal& goal : goals) {
    if (goal.weight == 0 || !goal.isOpen(pool) || goal.isTooFar(pool)) continue;
    const Record& record = records_.at(&goal);
    if (record.claimed || (task.proofsOnly && record.attempts >= task.proofRounds)) continue;
    if (record.attempts >= kMostAttemptsInVain && record.statesAtLastAttempt == pool.distinctStates()) continue;
    // In the order of the code, the glances at one operator can share its abstraction.
    if (record.attempts == 0 && isHuge()) {
      best = {&goal, 0};
      break;
    }
    const double cost = record.attempts * std::log(kProofGrowth) - std::log(goal.weight.load());
    if (best && cost >= least) continue;
    best = {&goal, record.attempts};
    least = cost;
  }
  if (best) records_.at(best->goal).claimed = true;
  return best;
}

void SharedState::release(const Attempt& attempt, Result result) {
  const std::lock_guard lock(mutex_);
  Record& record = records_.at(attempt.goal);
  record.claimed = false;
  ++record.attempts;
  record.statesAtLastAttempt = pool.distinctStates();
  record.tried.merge(result.tried);
  if (!result.obstacle.empty()) record.obstacle = std::move(result.obstacle);
  search::Goal& goal = *attempt.goal;
  if (!result.proof) {
    goal.proofFailed = true;
    return;
  }
  provingSeconds_ += result.seconds;
  bookWhileLocked(goal, std::move(*result.proof));
}

void SharedState::book(search::Goal& goal, prove::Summary proof) {
  const std::lock_guard lock(mutex_);
  bookWhileLocked(goal, std::move(proof));
}

void SharedState::bookWhileLocked(search::Goal& goal, prove::Summary proof) {
  if (goal.isFault()) {
    proofs.faults.try_emplace(goal.fault, std::move(proof));
  } else {
    proofs.goals.try_emplace(goal.probe, GoalProof{std::move(proof), goal.probe});
  }
  goal.proved = true;
}

void SharedState::noteBlocker(const symbolic::GiveUp& giveUp) {
  const std::lock_guard lock(mutex_);
  if (!blocker_) blocker_ = giveUp;
}

std::optional<symbolic::GiveUp> SharedState::blocker() const {
  const std::lock_guard lock(mutex_);
  return blocker_;
}

void SharedState::keepOnly(const std::vector<ir::ProbeId>& kept) {
  const auto isDropped = [&](const search::Goal* goal) { return !std::ranges::binary_search(kept, goal->probe); };
  for (search::Goal& goal : probes) {
    search::Goal*& sameTerm = records_.at(&goal).sameTerm;
    if (sameTerm != nullptr && isDropped(sameTerm)) sameTerm = nullptr;
    if (!isDropped(&goal)) continue;
    goal.weight = 0;
    goalOfProbe_[goal.probe] = nullptr;
  }
  std::erase_if(undecided_, isDropped);
}

/// A proof for an arm holds for all inside it, and one for a term for all goals that have it.
void SharedState::inheritProofs() {
  const auto isProved = [](const search::Goal* goal) { return goal != nullptr && goal->proved; };
  const std::vector<Nesting::Barrier> barriers =
      nesting_.barriers([&](ir::ProbeId arm) { return isProved(goalOfProbe_[arm]); });
  for (search::Goal* goal : undecided_) {
    if (goal->proved) continue;
    const Nesting::Barrier barrier = barriers[goal->probe];
    const Record& record = records_.at(goal);
    const bool isBarred = barrier.arm != ir::kNone && barrier.isOnly;
    const search::Goal* cause = isBarred ? goalOfProbe_[barrier.arm] : record.sameTerm;
    if (record.claimed || !isProved(cause)) continue;
    GoalProof proof = proofs.goals.at(cause->probe);
    proof.isInherited = proof.isInherited || isBarred;
    if (!proof.isInherited) proof.subject = goal->probe;
    proofs.goals[goal->probe] = std::move(proof);
    goal->proved = true;
  }
}

void SharedState::updateWeights() {
  const std::vector<Nesting::Barrier> barriers = nesting_.barriers(
      [&](ir::ProbeId arm) { return goalOfProbe_[arm] != nullptr && goalOfProbe_[arm]->isOpen(pool); });
  std::vector<float> weights(barriers.size());
  const auto give = [&](search::Goal* goal, float weight) {
    search::Goal* sameTerm = records_.at(goal).sameTerm;
    weights[(sameTerm != nullptr && sameTerm->isOpen(pool) ? sameTerm : goal)->probe] += weight;
  };
  for (search::Goal* goal : undecided_) {
    const ir::ProbeId arm = barriers[goal->probe].arm;
    give(goal, arm == ir::kNone ? 1 : kWeightBehindABarrier);
    if (arm != ir::kNone) give(goalOfProbe_[arm], 1 - kWeightBehindABarrier);
  }
  for (search::Goal* goal : undecided_) goal->weight = weights[goal->probe];
}

bool SharedState::shouldYield() const {
  if (!task.yields) return false;
  const std::lock_guard lock(mutex_);
  const double patience = kLeastPatienceSeconds + kPatienceSecondsForAGoal * static_cast<double>(undecided_.size());
  return !undecided_.empty() && clock_.seconds() > lastVerdictAt_ * kPatienceGrowth + patience;
}

void SharedState::takeStock() {
  const std::lock_guard lock(mutex_);
  if (std::ranges::any_of(undecided_, [](const search::Goal* goal) { return goal->proved.load(); })) inheritProofs();
  const size_t decided = std::erase_if(undecided_, [&](const search::Goal* goal) {
    if (goal->isOpen(pool)) return false;
    if (goal->proved) {
      ++progress_.unreachable;
    } else {
      ++progress_.reached;
    }
    lastVerdictAt_ = clock_.seconds();
    records_.at(goal).decidedAt = lastVerdictAt_;
    return true;
  });
  decided_ += decided;
  if (decided != 0 && circuit) updateWeights();
  if (task.onFault && pool.faultCount() != faultsReported_.size()) {
    for (const ir::Fault& fault : pool.committedFaults()) {
      if (faultsReported_.insert(fault).second) task.onFault(fault);
    }
  }
  if (decided != 0 && task.onProgress) task.onProgress(progress_);
}

bool SharedState::hasOpenProbes() const {
  const std::lock_guard lock(mutex_);
  return !std::ranges::all_of(undecided_, [&](const search::Goal* goal) { return goal->isTooFar(pool); });
}

bool SharedState::hasUnattemptedProbes() const {
  const std::lock_guard lock(mutex_);
  return std::ranges::any_of(
      undecided_, [&](const search::Goal* goal) { return goal->weight != 0 && records_.at(goal).attempts == 0; });
}

bool SharedState::hasFollowUpWork() {
  const std::lock_guard lock(mutex_);
  if (!followUpEnd_)
    followUpEnd_ = ticks_ + (task.faultOfGoal.empty() ? kFollowUpTicks : kTicksOnFaultGoals) +
                   ticks_ / std::max(task.jobs, 1U) / kFollowUpParts;
  bool anyOpen = !undecided_.empty();
  for (const search::Goal& goal : faults) {
    if (goal.weight == 0 || !goal.isOpen(pool)) continue;
    if (records_.at(&goal).attempts == 0 && !records_.at(&goal).claimed) return true;
    anyOpen = true;
  }
  return anyOpen && ticks_ < *followUpEnd_;
}

Deadline SharedState::beforeAudit(const Deadline& deadline) const {
  const std::lock_guard lock(mutex_);
  if (proofs.goals.empty() || proofs.faults.size() == faults.size()) return deadline;
  double perBuild = kAuditSecondsPerBuild;
  if (isHuge()) {
    const auto needsHavoc = [&](const ir::Fault& fault) { return lacksHavoc(task, fault); };
    const bool buildsAgain = std::ranges::any_of(pool.committedFaults(), needsHavoc);
    perBuild = buildsAgain ? kAuditSecondsPerHugeBuild : kAuditSecondsPerHugeCopy;
  }
  const double needed = kLeastAuditSeconds + perBuild * buildingSeconds_ + kAuditSecondsPerProof * provingSeconds_;
  return deadline.capped(deadline.secondsLeft() - std::min(needed, kLargestAuditShare * secondsInAll_));
}

void SharedState::charge(const std::string& stage, double seconds, Ticks ticks) {
  const std::lock_guard lock(mutex_);
  statistics_[stage + " seconds"] += seconds;
  statistics_[stage + " ticks"] += static_cast<double>(ticks);
  ticks_ += ticks;
}

std::string SharedState::accountOf(const search::Goal& goal) const {
  if (goal.isTooFar(pool)) {
    return fmt::format("It lies beyond --max-cycles {}: the shortest run found to meet it has {} cycles.",
                       task.maxCycles, pool.witness(goal.probe)->depth);
  }
  const Record& record = records_.at(&goal);
  if (goal.weight == 0 && record.sameTerm != nullptr) return accountOf(*record.sameTerm);
  const uint32_t deepest = pool.deepest();
  std::string account =
      fmt::format("The search reached {}, the deepest after {}",
                  counted(circuit ? pool.distinctStates() : pool.size(), "state"), counted(deepest, "cycle"));
  if (deepest >= task.maxCycles) account += fmt::format(", so it may lie beyond --max-cycles {}", task.maxCycles);
  account += ".";
  if (frontier.statesTried() != 0) {
    account += fmt::format(" The solver went on from {} of them, and {} from the start{}.",
                           std::min(frontier.statesTried(), pool.distinctStates()),
                           counted(frontier.depthFromStart(), "cycle"),
                           goal.solverTimedOut ? ", but found this one too hard" : "");
  }
  account += noteOnFaultAfter(goal.probe, *task.program, pool);
  if (!circuit) return account + std::string(isTooLarge ? kTooLarge : " No proof was attempted.");
  if (blocker_) return account + " " + describeBlocker(*task.program, *blocker_);
  if (const std::string hardPart = describeHardPart(*task.program, *circuit, goal.term); !hardPart.empty())
    account += " " + hardPart;
  if (record.tried.empty()) return account + " No proof was attempted in the time; give more with --time-limit.";
  std::vector<std::string_view> names;
  for (const prove::Technique technique : record.tried) names.push_back(nameOf(technique));
  account +=
      fmt::format(" {} at a proof ({}) found none.", counted(record.attempts, "attempt"), fmt::join(names, ", "));
  return record.obstacle.empty() ? account : account + " " + record.obstacle;
}

Outcome SharedState::outcome() {
  takeStock();
  Outcome outcome;
  outcome.verdicts.resize(task.program->probeCount);
  for (const search::Goal& goal : probes) {
    ir::Verdict& verdict = outcome.verdicts[goal.probe];
    verdict.seconds = records_.at(&goal).decidedAt.value_or(clock_.seconds());
    if (goal.isReached(pool)) {
      verdict.status = ir::Status::Reached;
    } else if (!goal.proved) {
      verdict.reason = accountOf(goal);
    }
  }
  if (circuit) writeVerdicts(proofs, task, pool, circuit->baseFacts, outcome.verdicts);
  for (const ir::ProbeId probe : task.violations) {
    if (outcome.verdicts[probe].status == ir::Status::Reached)
      outcome.violationWitnesses[probe] = pool.witness(probe)->test();
  }
  if (task.findFaults || task.faultsEndRuns || !task.goalOfFaults.empty()) outcome.faultWitnesses = pool.faults();
  outcome.statistics = statistics_;
  outcome.statistics["states"] = static_cast<double>(pool.size());
  return outcome;
}

}  // namespace tecs::engine

#include "engine/engine.h"

#include <future>
#include <set>
#include <thread>

#include "engine/circuit_options.h"
#include "engine/error_audit.h"
#include "engine/worker.h"
#include "search/first_cycle.h"
#include "search/packing.h"

namespace tecs::engine {
namespace {

// The part of the time that the search leaves for packing the tests. More gives a shorter suite, and fewer verdicts
// where the time runs out.
constexpr double kPackingShare = 0.08;
// Packing gets this much work, and one part in so many of what one job has searched.
constexpr Ticks kLeastPackingTicks = 250'000;
constexpr Ticks kPackingParts = 6;
// The part of the time that a proofs-only run leaves for the audit, which may have to find each proof again.
constexpr double kAuditShareOfProofs = 0.3;
// The work on a shorter witness for one violation and for all, and the longest that is looked for.
constexpr Ticks kShorteningTicks = 500'000;
constexpr Ticks kAllShorteningTicks = 1'500'000;
constexpr uint32_t kLongestShortenedWitness = 200;
// The work on the states that the check of assumptions has not got to when the search ends.
constexpr Ticks kLastAssumptionTicks = 500'000;
// A search with less work than this says too little to refuse a program in which it has completed no cycle.
constexpr Ticks kLeastTicksToRefuse = 100'000;
// How long the fuzzer runs alone before it takes stock. Longer overshoots the last verdict by more.
constexpr Ticks kFuzzSliceTicks = 5'000;
// Each worker has a copy of the circuit; together they hold at most this many terms.
constexpr size_t kMostTermsInAll = 80'000'000;
// A worker counts up from its seed for its parts, so the seeds of two workers lie this far apart.
constexpr uint64_t kSeedsPerJob = 16;

uint64_t seedOf(const Task& task, unsigned job) { return hashCombine(task.seed, 0) + kSeedsPerJob * job; }

/// Runs `work(job, deadline)` on that many threads. The first to end or to throw ends them all.
template <class Work>
void runJobs(unsigned jobs, const Deadline& deadline, Work work) {
  std::atomic<bool> over{false};
  std::vector<std::exception_ptr> errors(jobs);
  const auto runOne = [&](unsigned job) {
    try {
      work(job, deadline.cancelledBy(over));
    } catch (...) {
      errors[job] = std::current_exception();
    }
    over = true;
  };
  {
    std::vector<std::jthread> threads;
    for (unsigned job = 1; job < jobs; ++job) threads.emplace_back(runOne, job);
    runOne(0);
  }
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

void playSeeds(const Task& task, search::Explorer& explorer) {
  for (const ir::Test& seed : task.seeds) {
    explorer.startAt(explorer.pool().root());
    if (!task.deadline.expired() && explorer.play(seed.steps, [] {})) explorer.keep();
  }
}

std::vector<const search::Goal*> reachedGoals(const SharedState& shared) {
  std::vector<const search::Goal*> reached;
  for (size_t i = 0; i < shared.task.goals.size(); ++i) {
    if (shared.probes[i].isReached(shared.pool)) reached.push_back(&shared.probes[i]);
  }
  return reached;
}

std::vector<ir::Test> witnessesOf(const SharedState& shared) {
  std::set<uint32_t> states;
  for (const search::Goal* goal : reachedGoals(shared)) states.insert(shared.pool.witness(goal->probe)->number);
  std::vector<ir::Test> tests;
  for (const uint32_t number : states) tests.push_back(shared.pool.at(number).test());
  return tests;
}

/// Looks for each violation in fewer cycles from the start than its witness takes.
void shortenViolations(SharedState& shared, Worker& worker, const Deadline& deadline) {
  std::vector<ir::ProbeId> violated = shared.task.violations;
  std::erase_if(violated, [&](ir::ProbeId probe) { return shared.pool.witness(probe) == nullptr; });
  const Budget all(kAllShorteningTicks);
  size_t left = violated.size();
  for (const ir::ProbeId probe : violated) {
    const Budget budget(std::min(kShorteningTicks, all.left() / left--), deadline);
    search::BoundedQuery query(worker.searcher().workspace(), worker.explorer(), shared.pool.root());
    for (uint32_t cycle = 0; !budget.exhausted(); ++cycle) {
      if (cycle + 1 >= std::min(shared.pool.witness(probe)->depth, kLongestShortenedWitness)) break;
      const logic::Term term = query.at(cycle, shared.circuit->probes[probe]);
      if (query.reach(term, cycle + 1, search::BoundedQuery::Method::Solver, budget) ==
          search::BoundedQuery::Result::Reached)
        worker.explorer().keep();
    }
  }
}

Outcome fuzz(SharedState& shared) {
  const Task& task = shared.task;
  runJobs(std::max(task.jobs, 1U), task.deadline, [&](unsigned job, const Deadline& deadline) {
    search::Explorer explorer(shared.pool, shared.shape);
    if (job == 0) playSeeds(task, explorer);
    search::Fuzzer fuzzer(explorer, seedOf(task, job));
    const Budget all(std::min(task.mostTicks, Budget::kUnlimited), deadline);
    shared.takeStock();
    while (shared.hasOpenProbes() && !all.exhausted()) {
      fuzzer.run(Budget(kFuzzSliceTicks, deadline));
      shared.takeStock();
    }
  });
  Outcome outcome = shared.outcome();
  outcome.tests = witnessesOf(shared);
  return outcome;
}

std::optional<symbolic::Circuit> circuitFor(const Task& task, const search::Pool& pool) {
  return symbolic::buildCircuit(*task.program, concrete::Runner(pool.executable()).memory(),
                                task.deadline.capped(task.deadline.secondsLeft() / 2), circuitOptionsFor(task));
}

Outcome proveOnly(SharedState& shared) {
  if (shared.circuit) {
    Worker worker(shared, *shared.circuit, seedOf(shared.task, 0));
    worker.proveFolded();
    ruleOutByNearbyCode(shared);
    playSeeds(shared.task, worker.explorer());
    worker.proveAll(shared.task.deadline.capped(shared.task.deadline.secondsLeft() * (1 - kAuditShareOfProofs)));
    auditErrors(shared, worker);
  }
  Outcome outcome = shared.outcome();
  outcome.tests = witnessesOf(shared);
  return outcome;
}

/// The workers of a run. Each but the first has its own copy of the circuit.
class Crew {
 public:
  explicit Crew(SharedState& shared)
      : shared_(shared),
        jobs_(std::clamp<size_t>(kMostTermsInAll / shared.circuit->terms.size(), 1, std::max(shared.task.jobs, 1U))),
        copies_(jobs_ - 1, *shared.circuit),
        workers_(jobs_) {
    workers_[0] = std::make_unique<Worker>(shared, *shared.circuit, seedOf(shared.task, 0));
  }

  unsigned jobs() const { return jobs_; }
  Worker& first() { return *workers_[0]; }

  /// Until every goal is decided, or the time is up.
  void searchAndProve() {
    const Task& task = shared_.task;
    end_ =
        task.deadline.capped(task.deadline.secondsLeft() * (task.compact && !shared_.isHuge() ? 1 - kPackingShare : 1));
    const Worker::Until until =
        jobs_ > 1 && task.faultOfGoal.empty() ? Worker::Until::GoalsAreDecided : Worker::Until::AllIsDone;
    runJobs(jobs_, end_, [&](unsigned job, const Deadline& deadline) {
      if (job == 0) return first().run(deadline, jobs_ == 1 ? Worker::Bias::None : Worker::Bias::Search, until);
      workers_[job] = std::make_unique<Worker>(shared_, copies_[job - 1], seedOf(task, job));
      workers_[job]->run(deadline, job % 2 == 0 ? Worker::Bias::Search : Worker::Bias::Proof, until);
    });
    workers_.resize(std::min<size_t>(jobs_, 2));
    copies_.resize(workers_.size() - 1);
  }

  /// The first worker does `work`, which must leave the proofs alone, and then the audit. If there is a second, that
  /// one looks for faults and audits in the meantime.
  void auditAfter(const std::function<void(const Deadline&)>& work) {
    if (jobs_ == 1) {
      work(shared_.beforeAudit(shared_.task.deadline));
      return auditErrors(shared_, first());
    }
    std::future<void> audit = std::async(std::launch::async, [&] {
      workers_[1]->run(end_, Worker::Bias::Proof, Worker::Until::AllIsDone);
      auditErrors(shared_, *workers_[1]);
    });
    work(shared_.task.deadline);
    audit.get();
    shared_.proofs.witnessed.merge(shared_.pool.committedFaults());
  }

 private:
  SharedState& shared_;
  const unsigned jobs_;
  std::vector<symbolic::Circuit> copies_;
  std::vector<std::unique_ptr<Worker>> workers_;
  Deadline end_;
};

}  // namespace

Outcome runGoalDirected(const Task& task) {
  const Stopwatch clock;
  search::Pool pool(concrete::compile(*task.program), task.maxCycles);
  SharedState shared(task, pool, circuitFor(task, pool), clock);
  shared.isTooLarge = !shared.circuit;
  if (task.proofsOnly) return proveOnly(shared);
  if (!shared.circuit) return fuzz(shared);
  Crew crew(shared);
  Worker& first = crew.first();
  first.assumptions().checkFromStart(task.deadline);
  first.proveFolded();
  ruleOutByNearbyCode(shared);
  playSeeds(task, first.explorer());
  // A mutant that always faults is killed, and no reason to stop.
  const bool needsACycle = task.goalOfFaults.empty();
  if (needsACycle) search::checkFirstCycle(first.searcher(), first.explorer(), task.deadline);
  crew.searchAndProve();

  std::vector<const search::Goal*> reached;
  std::vector<ir::Test> tests;
  double packingSeconds = 0;
  crew.auditAfter([&](const Deadline& deadline) {
    first.assumptions().checkStates(Budget(kLastAssumptionTicks, deadline));
    shortenViolations(shared, first, deadline);
    const Stopwatch packing;
    // On a huge circuit the solver would fit hardly a goal more into a cycle.
    const Budget budget(shared.isHuge() ? 0 : kLeastPackingTicks + shared.ticksSpent() / crew.jobs() / kPackingParts,
                        deadline);
    reached = reachedGoals(shared);
    tests = task.compact ? packGoals(first.searcher(), first.explorer(), reached, budget) : witnessesOf(shared);
    packingSeconds = packing.seconds();
  });
  if (needsACycle && shared.ticksSpent() >= kLeastTicksToRefuse) search::refuseIfEveryCycleFaults(pool, *task.program);
  // Packing and the audit run new cycles, and may meet a goal by chance.
  for (const search::Goal* goal : reachedGoals(shared)) {
    if (std::ranges::count(reached, goal) == 0) tests.push_back(pool.witness(goal->probe)->test());
  }
  Outcome outcome = shared.outcome();
  outcome.tests = std::move(tests);
  outcome.statistics["packing seconds"] = packingSeconds;
  return outcome;
}

Outcome runFuzzer(const Task& task) {
  const Stopwatch clock;
  search::Pool pool(concrete::compile(*task.program), task.maxCycles);
  // Chance alone may never find inputs that keep the assumptions, so the solver gives the first.
  SharedState shared(task, pool, task.program->assumptions.empty() ? std::nullopt : circuitFor(task, pool), clock);
  if (shared.circuit) Worker(shared, *shared.circuit, task.seed).assumptions().checkFromStart(task.deadline);
  return fuzz(shared);
}

}  // namespace tecs::engine

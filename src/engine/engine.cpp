#include "engine/engine.h"

#include <set>
#include <thread>

#include "engine/error_audit.h"
#include "engine/worker.h"
#include "search/first_cycle.h"
#include "search/packing.h"

namespace tecs::engine {
namespace {

// The part of the time that the search leaves for packing the tests. More gives a shorter suite, and fewer verdicts
// where the time runs out.
constexpr double kPackingShare = 0.08;
// Packing gets this much work, and one part in so many of what the search took.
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
void shortenViolations(SharedState& shared, Worker& worker) {
  std::vector<ir::ProbeId> violated = shared.task.violations;
  std::erase_if(violated, [&](ir::ProbeId probe) { return shared.pool.witness(probe) == nullptr; });
  const Budget all(kAllShorteningTicks);
  size_t left = violated.size();
  for (const ir::ProbeId probe : violated) {
    const Budget budget(std::min(kShorteningTicks, all.left() / left--), shared.beforeAudit(shared.task.deadline));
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
                                task.deadline.capped(task.deadline.secondsLeft() / 2),
                                {.thresholds = task.thresholds, .summarizesLoops = true});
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

/// `copies` has a circuit for each further thread.
void searchAndProve(SharedState& shared, Worker& first, std::vector<symbolic::Circuit> copies) {
  const Task& task = shared.task;
  const auto jobs = static_cast<unsigned>(copies.size() + 1);
  const Deadline end = task.deadline.capped(task.deadline.secondsLeft() * (task.compact ? 1 - kPackingShare : 1));
  runJobs(jobs, end, [&](unsigned job, const Deadline& deadline) {
    if (job == 0) return first.run(deadline, jobs == 1 ? Worker::Bias::None : Worker::Bias::Search);
    Worker(shared, copies[job - 1], seedOf(task, job))
        .run(deadline, job % 2 == 0 ? Worker::Bias::Search : Worker::Bias::Proof);
  });
}

}  // namespace

Outcome runGoalDirected(const Task& task) {
  const Stopwatch clock;
  search::Pool pool(concrete::compile(*task.program), task.maxCycles);
  SharedState shared(task, pool, circuitFor(task, pool), clock);
  shared.isTooLarge = !shared.circuit;
  if (task.proofsOnly) return proveOnly(shared);
  if (!shared.circuit) return fuzz(shared);
  const size_t jobs = std::clamp<size_t>(kMostTermsInAll / shared.circuit->terms.size(), 1, std::max(task.jobs, 1U));
  std::vector<symbolic::Circuit> copies(jobs - 1, *shared.circuit);
  Worker first(shared, *shared.circuit, seedOf(task, 0));
  first.assumptions().checkFromStart(task.deadline);
  first.proveFolded();
  ruleOutByNearbyCode(shared);
  playSeeds(task, first.explorer());
  // A mutant that always faults is killed, and no reason to stop.
  const bool needsACycle = task.goalOfFaults.empty();
  if (needsACycle) search::checkFirstCycle(first.searcher(), first.explorer(), task.deadline);
  searchAndProve(shared, first, std::move(copies));
  if (needsACycle && shared.ticksSpent() >= kLeastTicksToRefuse) search::refuseIfEveryCycleFaults(pool, *task.program);
  first.assumptions().checkStates(Budget(kLastAssumptionTicks, shared.beforeAudit(task.deadline)));
  shortenViolations(shared, first);

  const Stopwatch packing;
  const Budget budget(kLeastPackingTicks + shared.ticksSpent() / kPackingParts, shared.beforeAudit(task.deadline));
  const std::vector<const search::Goal*> reached = reachedGoals(shared);
  std::vector<ir::Test> tests =
      task.compact ? packGoals(first.searcher(), first.explorer(), reached, budget) : witnessesOf(shared);
  const double packingSeconds = packing.seconds();
  auditErrors(shared, first);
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

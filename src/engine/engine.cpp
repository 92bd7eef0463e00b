#include "engine/engine.h"

#include <set>
#include <thread>

#include "engine/worker.h"
#include "search/packing.h"

namespace tecs::engine {
namespace {

// The part of the time that the search leaves for packing the tests. More gives a shorter suite, and fewer verdicts
// where the time runs out.
constexpr double kPackingShare = 0.08;
// Packing gets this much work, and one part in so many of what the search took.
constexpr Ticks kLeastPackingTicks = 250'000;
constexpr Ticks kPackingParts = 6;
// The work on a shorter witness for each violation, and the longest that is looked for.
constexpr Ticks kShorteningTicks = 500'000;
constexpr uint32_t kLongestShortenedWitness = 200;
// The work on the states that the check of assumptions has not got to when the search ends.
constexpr Ticks kLastAssumptionTicks = 500'000;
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
  for (const ir::ProbeId probe : shared.task.violations) {
    if (shared.pool.witness(probe) == nullptr) continue;
    const Budget budget(kShorteningTicks, shared.task.deadline);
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

}  // namespace

Outcome runGoalDirected(const Task& task) {
  SharedState shared(task, true);
  if (!shared.circuit) return fuzz(shared);
  const auto jobs = static_cast<unsigned>(
      std::clamp<size_t>(kMostTermsInAll / shared.circuit->terms.size(), 1, std::max(task.jobs, 1U)));
  std::vector<symbolic::Circuit> copies(jobs - 1, *shared.circuit);
  Worker first(shared, *shared.circuit, seedOf(task, 0));
  first.assumptions().checkFromStart(task.deadline);
  first.proveFolded();
  playSeeds(task, first.explorer());
  const Deadline searchEnd = task.deadline.capped(task.deadline.secondsLeft() * (task.compact ? 1 - kPackingShare : 1));
  runJobs(jobs, searchEnd, [&](unsigned job, const Deadline& deadline) {
    if (job == 0) return first.run(deadline, jobs == 1 ? Worker::Bias::None : Worker::Bias::Search);
    Worker(shared, copies[job - 1], seedOf(task, job))
        .run(deadline, job % 2 == 0 ? Worker::Bias::Search : Worker::Bias::Proof);
  });
  first.assumptions().checkStates(Budget(kLastAssumptionTicks, task.deadline));
  shortenViolations(shared, first);
  const Stopwatch packing;
  const Budget budget(kLeastPackingTicks + shared.ticksSpent() / kPackingParts, task.deadline);
  const std::vector<const search::Goal*> reached = reachedGoals(shared);
  std::vector<ir::Test> tests =
      task.compact ? packGoals(first.searcher(), first.explorer(), reached, budget) : witnessesOf(shared);
  // Packing runs new cycles, and may meet a goal by chance.
  for (const search::Goal* goal : reachedGoals(shared)) {
    if (!std::ranges::count(reached, goal)) tests.push_back(shared.pool.witness(goal->probe)->test());
  }
  Outcome outcome = shared.outcome();
  outcome.tests = std::move(tests);
  outcome.statistics["packing seconds"] = packing.seconds();
  return outcome;
}

Outcome runFuzzer(const Task& task) {
  // Chance alone may never find inputs that keep the assumptions, so the solver gives the first.
  SharedState shared(task, !task.program->assumptions.empty());
  if (shared.circuit) Worker(shared, *shared.circuit, task.seed).assumptions().checkFromStart(task.deadline);
  return fuzz(shared);
}

}  // namespace tecs::engine

#include "engine/engine.h"

#include <set>
#include <thread>

#include "engine/worker.h"
#include "search/packing.h"

namespace tecs::engine {
namespace {

// The part of the time that the search leaves for packing the tests.
constexpr double kPackingShare = 0.08;
constexpr Ticks kLeastPackingTicks = 250'000;
constexpr Ticks kShorteningTicks = 500'000;
constexpr Ticks kFuzzSliceTicks = 5'000;
// Each worker has a copy of the circuit; together they hold at most this many terms.
constexpr size_t kMostTermsInAll = 80'000'000;

uint64_t seedOf(const Task& task, unsigned job) { return hashCombine(task.seed, 0) + 16 * job; }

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

std::vector<const search::Goal*> reachedGoals(const SharedState& board) {
  std::vector<const search::Goal*> reached;
  for (size_t i = 0; i < board.task.goals.size(); ++i) {
    if (board.probes[i].isReached(board.pool)) reached.push_back(&board.probes[i]);
  }
  return reached;
}

std::vector<ir::Test> witnessesOf(const SharedState& board) {
  std::set<uint32_t> visits;
  for (const search::Goal* goal : reachedGoals(board)) visits.insert(board.pool.witness(goal->probe)->number);
  std::vector<ir::Test> tests;
  for (const uint32_t number : visits) tests.push_back(board.pool.at(number).test());
  return tests;
}

/// Looks for each violation in fewer cycles from the start than its witness takes.
void shortenViolations(SharedState& board, Worker& worker) {
  for (const ir::ProbeId probe : board.task.violations) {
    if (board.pool.witness(probe) == nullptr) continue;
    const Budget budget(kShorteningTicks, board.task.deadline);
    search::BoundedQuery episode(worker.searcher().workspace(), worker.explorer(), board.pool.root());
    for (uint32_t cycle = 0; cycle + 1 < std::min(board.pool.witness(probe)->depth, 200U) && !budget.exhausted();
         ++cycle) {
      const logic::Term term = episode.at(cycle, board.circuit->probes[probe]);
      if (episode.reach(term, cycle + 1, search::BoundedQuery::Method::Solver, budget) ==
          search::BoundedQuery::Result::Reached)
        worker.explorer().keep();
    }
  }
}

Outcome fuzz(SharedState& board) {
  const Task& task = board.task;
  runJobs(std::max(task.jobs, 1U), task.deadline, [&](unsigned job, const Deadline& deadline) {
    search::Explorer explorer(board.pool, board.shape);
    if (job == 0) playSeeds(task, explorer);
    search::Fuzzer fuzzer(explorer, seedOf(task, job));
    const Budget all(std::min(task.mostTicks, Budget::kUnlimited), deadline);
    while (board.hasOpenProbes() && !all.exhausted()) fuzzer.run(Budget(kFuzzSliceTicks, deadline));
  });
  Outcome outcome = board.outcome();
  outcome.tests = witnessesOf(board);
  return outcome;
}

}  // namespace

Outcome runGoalDirected(const Task& task) {
  SharedState board(task, true);
  if (!board.circuit) return fuzz(board);
  const auto jobs = static_cast<unsigned>(
      std::clamp<size_t>(kMostTermsInAll / board.circuit->terms.size(), 1, std::max(task.jobs, 1U)));
  std::vector<symbolic::Circuit> copies(jobs - 1, *board.circuit);
  Worker first(board, *board.circuit, seedOf(task, 0));
  first.assumptions().checkFromStart(task.deadline);
  first.closeFolded();
  playSeeds(task, first.explorer());
  const Deadline searchEnd = task.deadline.capped(task.deadline.secondsLeft() * (task.compact ? 1 - kPackingShare : 1));
  runJobs(jobs, searchEnd, [&](unsigned job, const Deadline& deadline) {
    if (job == 0) return first.run(deadline, jobs == 1 ? Worker::Leaning::None : Worker::Leaning::Search);
    Worker(board, copies[job - 1], seedOf(task, job))
        .run(deadline, job % 2 == 0 ? Worker::Leaning::Search : Worker::Leaning::Proof);
  });
  first.assumptions().checkVisits(Budget(kShorteningTicks, task.deadline));
  shortenViolations(board, first);
  const Stopwatch packing;
  const Budget budget(kLeastPackingTicks + board.ticksSpent() / 6, task.deadline);
  const std::vector<const search::Goal*> reached = reachedGoals(board);
  std::vector<ir::Test> tests =
      task.compact ? packGoals(first.searcher(), first.explorer(), reached, budget) : witnessesOf(board);
  // Packing runs new cycles, and may meet a goal by chance.
  for (const search::Goal* goal : reachedGoals(board)) {
    if (!std::ranges::count(reached, goal)) tests.push_back(board.pool.witness(goal->probe)->test());
  }
  Outcome outcome = board.outcome();
  outcome.tests = std::move(tests);
  outcome.statistics["packing seconds"] = packing.seconds();
  return outcome;
}

Outcome runFuzzer(const Task& task) {
  // Chance alone may never find inputs that keep the assumptions, so the solver gives the first.
  SharedState board(task, !task.program->assumptions.empty());
  if (board.circuit) Worker(board, *board.circuit, task.seed).assumptions().checkFromStart(task.deadline);
  return fuzz(board);
}

}  // namespace tecs::engine

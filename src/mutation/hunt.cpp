#include "mutation/hunt.h"

#include <fmt/format.h>

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "ir/calls.h"
#include "minimize/minimize.h"
#include "mutation/product.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::mutation {
namespace {

// The parts of the time for the coverage tests that come first, and for dropping needless tests at the end. What they
// take, the survivors do not get.
constexpr double kCoverageShare = 0.25;
constexpr double kTidyingShare = 0.05;
constexpr Ticks kCoverageTicks = 3'000'000;
// A survivor's work in its first round. It grows fourfold with each round up to the last, so easy ones go first.
constexpr Ticks kFirstTicks = 40'000;
constexpr unsigned kLastGrowingRound = 8;
// There is a test for each survivor, so each gets only a little shrinking.
constexpr Ticks kShrinkingTicks = 3'000;
// Twins in one product share the invariants of the original, but slow each other's runs.
constexpr size_t kMostTwins = 8;
constexpr size_t kMostCellsInAProduct = 1'000'000;
// More tests give a better first guess at the cells that agree, and each costs a run of both programs.
constexpr size_t kTestsForAGuess = 4;
// Seeds show the engine the way, and use up its work. Their cycles grow eightfold with each round.
constexpr uint64_t kSeedCyclesInARound = 1'000;

ir::Test firstCycles(const ir::Test& test, uint64_t cycles) {
  ir::Test start;
  for (auto step = test.steps.begin(); cycles != 0; ++step) {
    const auto taken = static_cast<uint32_t>(std::min<uint64_t>(step->cycles, cycles));
    start.steps.push_back({step->changes, taken});
    cycles -= taken;
  }
  return start;
}

/// What a stub is given is an effect on the world that no output shows, even if it returns nothing.
bool hasStub(const ir::Program& program) {
  return std::ranges::any_of(program.functions, &ir::Function::isStub) ||
         std::ranges::any_of(program.inputs, &ir::Port::stubbed) ||
         std::ranges::any_of(program.outputs, &ir::Port::stubbed);
}

std::vector<ir::ProbeId> lastHits(concrete::Runner& runner, const ir::Test& test) {
  runner.reset();
  if (!concrete::play(runner, test.steps, [](size_t, uint32_t) {}).completed()) return {};
  return {runner.hits().begin(), runner.hits().end()};
}

/// The tests of a run on a product, each made as short and plain as its twins allow.
std::vector<ir::Test> testsFrom(const engine::Task& task, engine::Outcome& outcome) {
  std::vector<std::pair<ir::Test, minimize::Duty>> found;
  for (auto& [fault, witness] : outcome.faultWitnesses) {
    if (task.goalOfFaults.contains(fault.file) && witness.cycles() <= task.maxCycles)
      found.emplace_back(std::move(witness), minimize::Duty{.fault = fault});
  }
  if (found.empty() && outcome.tests.empty()) return {};
  concrete::Runner runner(concrete::compile(*task.program));
  for (ir::Test& test : outcome.tests) {
    minimize::Duty duty{lastHits(runner, test)};
    std::erase_if(duty.probes, [&](ir::ProbeId probe) { return probe < task.goals.front(); });
    if (!duty.probes.empty()) found.emplace_back(std::move(test), std::move(duty));
  }
  std::vector<ir::Test> tests;
  for (auto& [test, duty] : found) {
    const Budget budget(task.compact ? kShrinkingTicks : 0, task.deadline);
    minimize::Shrinker shrinker(runner, std::move(test), std::move(duty), budget);
    shrinker.shorten();
    shrinker.simplify();
    tests.push_back(shrinker.test());
  }
  return tests;
}

class Hunter {
 public:
  Hunter(const project::Operator& op, const Mutants& mutants, const Plan& plan)
      : mutants_(mutants),
        plan_(plan),
        searchEnd_(task_.deadline.capped(task_.deadline.secondsLeft() * (1 - kTidyingShare))),
        schema_(mutants),
        original_(coverage::instrument(op, {.criteria = {}, .assumptions = plan.assumptions}).program),
        start_(concrete::compile(op.program)),
        memories_(stateOf(op.program, start_.memory(), searchEnd_.capped(searchEnd_.secondsLeft() * kCoverageShare))),
        states_(mutants.all.size()) {
    Trial trial(schema_);
    for (size_t i = 0; i < task_.seeds.size(); ++i)
      tryOnAll(trial, task_.seeds[i], i < plan.checks.size() ? plan.checks[i] : Checks());
    for (const ir::Test& test : coverageTests(op)) tryOnAll(trial, test);
    generalTests_ = tests_.size();
  }

  Hunt run() {
    {
      std::vector<std::jthread> threads;
      for (unsigned job = 1; job < task_.jobs; ++job) threads.emplace_back([this] { work(); });
      work();
    }
    if (error_) std::rethrow_exception(error_);
    return tidied();
  }

 private:
  struct MutantState {
    Fate fate;
    /// How many attempts have ended with nothing learnt.
    unsigned round = 0;
    bool claimed = false;
    bool abandoned = false;
    /// The tests that touch it, and how many of those went into `agreeing`.
    std::vector<const ir::Test*> touching;
    size_t studied = 0;
    std::optional<std::vector<ir::Address>> agreeing;

    bool isAlive() const { return fate.verdict.status == ir::Status::Undecided; }
  };

  /// They kill most mutants, and show the engine the way to the rest.
  std::vector<ir::Test> coverageTests(const project::Operator& op) {
    const coverage::Instrumented probed = coverage::instrument(op, {.assumptions = plan_.assumptions});
    engine::Task task = taskFor(probed.program);
    for (const coverage::Objective& objective : probed.objectives) {
      if (objective.probe != ir::kNone) task.goals.push_back(objective.probe);
    }
    std::ranges::copy_if(task_.seeds, std::back_inserter(task.seeds),
                         [](const ir::Test& t) { return !t.steps.empty(); });
    task.findFaults = true;
    task.compact = true;
    task.jobs = task_.jobs;
    task.mostTicks = kCoverageTicks;
    task.deadline = searchEnd_.capped(searchEnd_.secondsLeft() * kCoverageShare);
    engine::Outcome outcome = engine::runGoalDirected(task);
    for (const auto& [fault, witness] : outcome.faultWitnesses) witnessedFaults_.insert(fault);
    return minimize::minimize(concrete::compile(probed.program), std::move(outcome.tests), task.goals,
                              {task.maxCycles, task.deadline});
  }

  engine::Task taskFor(const ir::Program& program) const {
    return {.program = &program,
            .findFaults = false,
            .witnessedFaults = witnessedFaults_,
            .compact = false,
            .maxCycles = task_.maxCycles,
            .seed = task_.seed,
            .deadline = searchEnd_};
  }

  /// The caller holds the lock.
  void decide(MutantState& state, ir::Status status, std::string reason = "") {
    if (!state.isAlive()) return;
    state.fate.verdict = {status, std::move(reason), clock_.seconds()};
    ++(status == ir::Status::Reached ? progress_.reached : progress_.unreachable);
    if (task_.onProgress) task_.onProgress(progress_);
  }

  void tryOnAll(Trial& trial, const ir::Test& test, const Checks& checks = {}) {
    const Trace trace = trial.trace(test);
    std::unique_lock lock(mutex_);
    const size_t index = tests_.size();
    const ir::Test& kept = tests_.emplace_back(test);
    for (size_t mutant = 0; mutant < states_.size() && !task_.deadline.expired(); ++mutant) {
      MutantState& state = states_[mutant];
      if (!state.isAlive() || !trace.touched[mutant]) continue;
      lock.unlock();
      const std::optional<Kill> kill = trial.run(mutant, test, trace, checks);
      lock.lock();
      if (!kill) state.touching.push_back(&kept);
      if (!kill || !state.isAlive()) continue;
      state.fate = {.test = index, .kill = *kill};
      decide(state, ir::Status::Reached);
    }
  }

  /// A quarter as many in each round, since those that are left are the hard ones.
  size_t mostTwinsIn(unsigned round) const {
    const size_t fitting = kMostCellsInAProduct / (original_.initialMemory.size() + 1);
    const size_t wanted = kMostTwins >> (2 * std::min(round, kLastGrowingRound));
    return std::max<size_t>(std::min(wanted, fitting), 1);
  }

  /// Some of the survivors that have had the least effort. None if the hunt is over.
  std::vector<size_t> claim() {
    std::unique_lock lock(mutex_);
    while (!searchEnd_.expired() && !error_) {
      std::vector<size_t> batch;
      bool othersAtWork = false;
      for (size_t mutant = 0; mutant < states_.size(); ++mutant) {
        const MutantState& state = states_[mutant];
        othersAtWork = othersAtWork || state.claimed;
        if (!state.isAlive() || state.claimed || state.abandoned || state.round >= plan_.mostRounds) continue;
        if (!batch.empty() && state.round < states_[batch[0]].round) batch.clear();
        if (batch.empty() || state.round == states_[batch[0]].round) batch.push_back(mutant);
      }
      if (batch.empty() && othersAtWork) {
        released_.wait(lock);
        continue;
      }
      if (!batch.empty()) batch.resize(std::min(batch.size(), mostTwinsIn(states_[batch[0]].round)));
      for (const size_t mutant : batch) states_[mutant].claimed = true;
      return batch;
    }
    return {};
  }

  /// Corrects the guess at the cells that the mutant leaves alone, by the latest tests. Gives those tests.
  std::vector<const ir::Test*> study(Trial& trial, size_t mutant) {
    MutantState& state = states_[mutant];
    std::unique_lock lock(mutex_);
    const size_t first = state.touching.size() - std::min(state.touching.size(), kTestsForAGuess);
    std::vector<const ir::Test*> latest(state.touching.begin() + static_cast<ptrdiff_t>(first), state.touching.end());
    lock.unlock();
    if (!state.agreeing) state.agreeing = memories_;
    for (size_t i = std::max(first, state.studied); i < first + latest.size(); ++i)
      trial.keepAgreeing(mutant, *latest[i - first], *state.agreeing);
    state.studied = first + latest.size();
    return latest;
  }

  std::vector<ir::Test> seedsFrom(std::vector<const ir::Test*> wanted, unsigned round) {
    const std::lock_guard lock(mutex_);
    for (size_t i = 0; i < generalTests_; ++i) wanted.push_back(&tests_[i]);
    std::vector<ir::Test> seeds;
    std::set<const ir::Test*> taken;
    uint64_t room = kSeedCyclesInARound << (3 * round);
    for (const ir::Test* test : wanted) {
      if (test->steps.empty() || test->cycles() > room || !taken.insert(test).second) continue;
      room -= seeds.emplace_back(*test).cycles();
    }
    return seeds;
  }

  void attempt(Trial& trial, const std::vector<size_t>& batch) {
    const unsigned round = std::min(states_[batch[0]].round, kLastGrowingRound);
    Product product(mutants_, original_, start_.memory());
    engine::Task task = taskFor(product.program());
    std::vector<const ir::Test*> touching;
    for (const size_t mutant : batch) {
      std::ranges::copy(study(trial, mutant), std::back_inserter(touching));
      task.goals.push_back(product.addTwin(mutants_.all[mutant], *states_[mutant].agreeing));
    }
    task.goalOfFaults = product.probeOfFile();
    task.seeds = seedsFrom(std::move(touching), round);
    task.seed += states_[batch[0]].round;
    task.mostTicks = (kFirstTicks << (2 * round)) * (batch.size() + 1) / 2;
    engine::Outcome outcome = engine::runGoalDirected(task);
    task.compact = task_.compact;
    const std::vector<ir::Test> tests = testsFrom(task, outcome);
    for (const ir::Test& test : tests) tryOnAll(trial, test);
    for (size_t i = 0; i < batch.size(); ++i) conclude(trial, batch[i], outcome.verdicts[task.goals[i]], tests);
  }

  void conclude(Trial& trial, size_t mutant, const ir::Verdict& verdict, const std::vector<ir::Test>& tests) {
    MutantState& state = states_[mutant];
    const size_t guessed = state.agreeing->size();
    for (size_t i = 0; verdict.status == ir::Status::Reached && i < tests.size(); ++i)
      trial.keepAgreeing(mutant, tests[i], *state.agreeing);
    const std::lock_guard lock(mutex_);
    if (state.agreeing->size() == guessed) ++state.round;
    if (!state.isAlive()) return;
    if (verdict.status == ir::Status::Undecided && verdict.unreachableIf.empty()) {
      state.fate.verdict.reason = verdict.reason;
    } else if (verdict.status == ir::Status::Reached) {
      state.fate.verdict.reason = "It changes the state, but no test was found in which that reaches an output.";
    } else if (hasStub(original_)) {
      state.fate.verdict.reason = "It changes no checked output, but it may change what a stub is given.";
      state.abandoned = true;
    } else if (runAtStart_.contains(mutants_.all[mutant].function)) {
      state.fate.verdict.reason = "It changes no output when only the cycles have it, but the start-up runs it too.";
      state.abandoned = true;
    } else if (verdict.status == ir::Status::Undecided) {
      state.fate.verdict.reason =
          "No test can kill it, but it may act otherwise in a run in which the original commits a run-time error.";
      state.fate.verdict.unreachableIf = verdict.unreachableIf;
      state.abandoned = true;
    } else {
      decide(state, ir::Status::Unreachable,
             "No output ever differs while the original runs without error. " +
                 replaced(verdict.reason, "mutant's .", "mutant's "));
      state.fate.verdict.restsOn = verdict.restsOn;
    }
  }

  void work() {
    Trial trial(schema_);
    for (std::vector<size_t> batch = claim(); !batch.empty(); batch = claim()) {
      std::exception_ptr error;
      bool refused = false;
      try {
        attempt(trial, batch);
      } catch (const InputError&) {
        // The engine refuses a program that loops for ever, which only a twin can do by now.
        refused = true;
      } catch (...) {
        error = std::current_exception();
      }
      const std::lock_guard lock(mutex_);
      if (error) error_ = error;
      for (const size_t mutant : batch) {
        MutantState& state = states_[mutant];
        state.claimed = false;
        state.round += refused ? 1 : 0;
        state.abandoned = state.abandoned || (refused && batch.size() == 1);
      }
      released_.notify_all();
    }
  }

  /// Those of the mutants yet to be placed that this test kills. Checks the proofs on the way.
  std::vector<std::pair<size_t, Kill>> killsOf(Trial& trial, size_t index, const std::vector<bool>& placed) const {
    std::vector<std::pair<size_t, Kill>> kills;
    const Trace trace = trial.trace(tests_[index]);
    for (size_t mutant = 0; mutant < states_.size(); ++mutant) {
      const Fate& fate = states_[mutant].fate;
      if (fate.verdict.status == ir::Status::Reached && fate.test == index && !placed[mutant]) {
        kills.emplace_back(mutant, fate.kill);
      } else if (!placed[mutant] && task_.compact && !task_.deadline.expired()) {
        const std::optional<Kill> kill = trial.run(mutant, tests_[index], trace);
        if (kill && fate.verdict.status == ir::Status::Unreachable && !kill->crashed)
          throw InternalError("a test kills '" + mutants_.all[mutant].text + "', which was proved equivalent");
        if (kill && fate.verdict.status == ir::Status::Reached) kills.emplace_back(mutant, *kill);
      }
    }
    return kills;
  }

  /// Later tests are the more particular, so they go first, and earlier ones stay only for what is left.
  Hunt tidied() const {
    Hunt hunt{task_.seeds};
    std::vector<bool> placed;
    for (const MutantState& state : states_) {
      Fate& fate = hunt.fates.emplace_back(state.fate);
      placed.push_back(fate.verdict.status == ir::Status::Reached && fate.test < task_.seeds.size());
      if (state.isAlive() && fate.verdict.reason.empty())
        fate.verdict.reason =
            fmt::format("It survived {}, and the search ended before its turn.", counted(tests_.size(), "test"));
    }
    std::set<size_t> killers;
    for (const MutantState& state : states_) {
      if (state.fate.verdict.status == ir::Status::Reached && state.fate.test >= task_.seeds.size())
        killers.insert(state.fate.test);
    }
    Trial trial(schema_);
    for (auto index = killers.rbegin(); index != killers.rend(); ++index) {
      const auto kills = killsOf(trial, *index, placed);
      uint64_t cycles = 0;
      for (const auto& [mutant, kill] : kills) {
        if (states_[mutant].fate.test == *index) cycles = std::max(cycles, kill.cycle);
      }
      for (const auto& [mutant, kill] : kills) {
        if (kill.cycle > cycles) continue;
        placed[mutant] = true;
        hunt.fates[mutant].test = hunt.tests.size();
        hunt.fates[mutant].kill = kill;
      }
      if (cycles != 0) hunt.tests.push_back(firstCycles(tests_[*index], cycles));
    }
    return hunt;
  }

  const Mutants& mutants_;
  const std::set<ir::FunctionId> runAtStart_ = ir::functionsRunBy(mutants_.program, mutants_.program.init);
  const Plan& plan_;
  const engine::Task& task_ = plan_.task;
  const Stopwatch clock_;
  const Deadline searchEnd_;
  const Schema schema_;
  const ir::Program original_;
  const concrete::Runner start_;
  const std::vector<ir::Address> memories_;
  /// Of the original. No other thread changes it.
  std::set<ir::Fault> witnessedFaults_ = task_.witnessedFaults;

  std::mutex mutex_;
  std::condition_variable released_;
  std::vector<MutantState> states_;
  std::deque<ir::Test> tests_;
  /// The first tests, which were made for no mutant in particular.
  size_t generalTests_ = 0;
  engine::Progress progress_{mutants_.all.size()};
  std::exception_ptr error_;
};

}  // namespace

Hunt hunt(const project::Operator& op, const Mutants& mutants, const Plan& plan) {
  return Hunter(op, mutants, plan).run();
}

}  // namespace tecs::mutation

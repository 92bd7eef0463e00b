#include "engine/worker.h"

#include <algorithm>

#include "engine/obstacles.h"
#include "prove/reason.h"

namespace tecs::engine {
namespace {

// A turn of a strategy that can stop at any time. Shorter turns follow the shares more closely, and cost more locking.
constexpr Ticks kSliceTicks = 2'000;
// A turn of a sweep grows from the first to the longest, and gets a tick more for each so many terms. It is at most one
// part in so many of the task, and grows by that part of the work done. Longer turns unroll deeper, and hold up the
// other strategies.
constexpr Ticks kFirstTurnTicks = 150'000;
constexpr Ticks kLongestTurnTicks = 1'000'000;
constexpr size_t kTermsPerTurnTick = 8;
constexpr Ticks kTurnPartsOfATask = 4;

// The first attempt at a proof gets this much, and a tick for each term up to the limit. More proves more at the first
// attempt, and wastes more on goals that the search would soon reach.
constexpr Ticks kFirstProofTicks = 30'000;
constexpr Ticks kMostExtraTicks = 150'000;
// A huge circuit has so many goals that each first gets only this.
constexpr Ticks kGlanceTicks = 8'000;
// One question about all of it takes as long as hundreds about its parts.
constexpr unsigned kFirstRoundOnAHugeWhole = 2;
// The second check of a proof has no budget. There it must not hold up thousands of goals either.
constexpr double kMostSecondsForATick = 2e-4;
// Every fault gets one attempt, so this adds to every run.
constexpr Ticks kFirstFaultTicks = 15'000;
// After an attempt has failed, the search for a give-up that explains why.
constexpr Ticks kBlockerTicks = 10'000;
// Budgets stop growing here, so that one attempt does not take all the time that is left.
constexpr unsigned kLastGrowingRound = 6;

// The share of proofs, beside the 23 of all other strategies together.
unsigned proofShareFor(Worker::Bias bias) {
  if (bias == Worker::Bias::Proof) return 150;
  return bias == Worker::Bias::Search ? 4 : 14;
}

/// A finished list of states, as the prover reads it. No cycle leads out of it.
class ListedStates : public prove::Evidence {
 public:
  explicit ListedStates(search::StateTable table) : table_(std::move(table)) {}

  size_t size() override { return table_.size(); }
  ir::Word valueAt(size_t state, ir::Address cell) override { return table_.at(state, cell); }
  std::optional<size_t> advance(size_t /*state*/, logic::Term /*condition*/, const Budget& /*budget*/) override {
    return std::nullopt;
  }

 private:
  search::StateTable table_;
};

Ticks ticksFor(Ticks first, unsigned round) {
  for (unsigned i = 0; i < std::min(round, kLastGrowingRound); ++i) first *= SharedState::kProofGrowth;
  return first;
}

Ticks proofTicks(const SharedState& shared, unsigned round) {
  if (shared.isHuge()) return ticksFor(kGlanceTicks, round);
  return ticksFor(kFirstProofTicks + std::min<Ticks>(shared.circuitSize, kMostExtraTicks), round);
}

Budget turnOf(const SharedState& shared, const Deadline& deadline) {
  const Ticks grown = std::min(kFirstTurnTicks + shared.ticksSpent() / kTurnPartsOfATask, kLongestTurnTicks);
  return Budget(std::min(shared.task.mostTicks / kTurnPartsOfATask, grown + shared.circuitSize / kTermsPerTurnTick),
                deadline);
}

}  // namespace

Worker::Worker(SharedState& shared, symbolic::Circuit& circuit, uint64_t seed)
    : shared_(shared),
      explorer_(shared.pool, shared.shape),
      fuzzer_(explorer_, seed),
      timers_(explorer_),
      enumerator_(circuit, explorer_),
      searcher_(circuit, explorer_, seed + 1),
      assumptions_(circuit, searcher_, explorer_),
      prover_(*shared.task.program, circuit, *this, seed + 2, shared.scope),
      summarize_(*shared.task.program, prover_.system(), shared.task.certify) {}

size_t Worker::size() {
  while (states_.size() < shared_.pool.size()) states_.push_back(&shared_.pool.at(states_.size()));
  return states_.size();
}

std::optional<size_t> Worker::advance(size_t state, logic::Term condition, const Budget& budget) {
  lastTried_ = states_[state];
  const bool isFault = wantedFault_ != nullptr && condition == wantedFault_->term;
  const search::ReachedState* next =
      searcher_.advance(*states_[state], condition, budget, isFault ? &wantedFault_->fault : nullptr);
  if (next == nullptr) return std::nullopt;
  size();
  return next->number;
}

bool Worker::fuzz(const Deadline& deadline) {
  fuzzer_.run(Budget(kSliceTicks, deadline));
  return true;
}

bool Worker::runTimers(const Deadline& deadline) { return timers_.run(Budget(kSliceTicks, deadline)); }
bool Worker::sweep(const Deadline& deadline) {
  return searcher_.sweep(shared_.frontier, shared_.probes, turnOf(shared_, deadline));
}
bool Worker::sweepNarrowly(const Deadline& deadline) {
  return searcher_.sweepNarrowly(shared_.narrowFrontier, shared_.probes, turnOf(shared_, deadline));
}
bool Worker::pursue(const Deadline& deadline) { return searcher_.pursue(shared_.probes, deadline); }
bool Worker::checkAssumptions(const Deadline& deadline) {
  return assumptions_.checkStates(Budget(kSliceTicks, deadline));
}

void Worker::proveFolded() {
  const prove::Summary folding = summarize_({});
  for (search::Goal& goal : shared_.probes) {
    if (prover_.foldsAway(goal.probe)) shared_.release({&goal, 0}, {.proof = folding});
  }
}

bool Worker::enumerate(const Deadline& deadline) {
  const bool worked = enumerator_.run(shared_.probes, Budget(kSliceTicks, deadline));
  if (const auto space = enumerator_.takeFinished())
    prover_.addStates(std::move(space->memories), std::make_unique<ListedStates>(std::move(space->table)));
  return worked;
}

bool Worker::listModes(const Deadline& deadline) { return modes_.run(Budget(kSliceTicks, deadline)); }

void Worker::lookForBlocker(const Deadline& deadline) {
  if (const symbolic::GiveUp* giveUp = searcher_.giveUpAfter(*lastTried_, Budget(kBlockerTicks, deadline)))
    shared_.noteBlocker(*giveUp);
}

bool Worker::prove(const Deadline& deadline) {
  // No proof is possible past a blocker. But if no test passes it either, showing that no test meets a goal at least
  // ends the work on that goal.
  const std::optional<symbolic::GiveUp> blocker = shared_.blocker();
  if (blocker && (blocker->kind != symbolic::GiveUp::Kind::Statement || shared_.task.proofsOnly)) return false;
  if (blocker) prover_.ignoreStatementsThatGiveUp();

  const std::optional<SharedState::Attempt> attempt = shared_.claim(shared_.probes);
  if (!attempt) return false;
  const Ticks ticks = proofTicks(shared_, attempt->round);
  Deadline end = deadline;
  prove::Prover::Reach reach = prove::Prover::Reach::Whole;
  if (shared_.isHuge()) {
    if (attempt->round < kFirstRoundOnAHugeWhole) reach = prove::Prover::Reach::PartsOnly;
    prover_.findRanges(deadline);
    end = deadline.capped(static_cast<double>(ticks) * kMostSecondsForATick);
  }
  const Stopwatch watch;
  const std::optional<prove::Proof> proof =
      prover_.attempt(attempt->goal->probe, attempt->round, Budget(ticks, end), reach);
  SharedState::Result result{.tried = prover_.tried(), .seconds = watch.seconds()};
  if (proof) {
    ++proofs_;
    result.proof = summarize_(*proof);
    if (blocker) result.proof->blocker = describeBlocker(*shared_.task.program, *blocker);
  } else if (result.tried.contains(prove::Technique::Invariants) && !prover_.obstacle().empty()) {
    result.obstacle = "It would be met from a state in which " +
                      describe(*shared_.task.program, prover_.system(), prover_.obstacle()) +
                      ", which no run has reached.";
  }
  shared_.release(*attempt, std::move(result));
  if (!proof && !blocker) lookForBlocker(deadline);
  return true;
}

bool Worker::proveAndList(const Deadline& deadline) {
  const StrideScheduler::Turn turn = takeTurn({.name = "prove", .step = &Worker::prove}, deadline);
  if (turn.wasIdle) return false;
  shared_.takeStock();
  // Listing states gets as much work as the attempts that fail.
  const Budget listing(turn.verdicts == 0 ? turn.ticks : 0, deadline);
  while (!listing.exhausted() && (listModes(deadline) || enumerate(deadline))) continue;
  return !deadline.expired() && shared_.ticksSpent() < shared_.task.mostTicks;
}

void Worker::proveAll(const Deadline& deadline) {
  shared_.takeStock();
  while (proveAndList(deadline)) continue;
}

void Worker::attemptFault(const SharedState::Attempt& attempt, const Deadline& deadline) {
  const search::Goal& goal = *attempt.goal;
  const Ticks allowance = ticksFor(kFirstFaultTicks, attempt.round / 2);
  std::optional<prove::Proof> proof = prover_.ruleOutFaultNearby(goal.fault, Budget(allowance, deadline));
  const Budget budget(allowance, deadline);
  wantedFault_ = &goal;
  const bool foundAtOnce =
      !proof && attempt.round == 0 &&
      searcher_.advance(shared_.pool.root(), goal.term, budget.part(budget.left() / 2), &goal.fault) != nullptr;
  SharedState::Result result;
  if (!proof && !foundAtOnce) proof = prover_.ruleOutFault(goal.term, attempt.round, budget);
  if (proof) result.proof = summarize_(*proof);
  wantedFault_ = nullptr;
  shared_.release(attempt, std::move(result));
}

bool Worker::findFaults(const Deadline& deadline) {
  const std::optional<SharedState::Attempt> attempt = shared_.claim(shared_.faults);
  if (!attempt) return false;
  attemptFault(*attempt, deadline);
  if (attempt->round > 0) searcher_.pursue(shared_.faults, deadline);
  return true;
}

void Worker::run(const Deadline& deadline, Bias bias, Until until) {
  // On a huge circuit each prover takes seconds to start, so one thread proves. After its glances searching pays more,
  // and most of all running the program.
  const bool isHuge = shared_.isHuge();
  if (isHuge && bias == Bias::Proof) {
    while (shared_.hasUnattemptedProbes() && proveAndList(shared_.beforeAudit(deadline))) continue;
    bias = Bias::None;
  }
  const unsigned proofShare = isHuge && bias == Bias::Search ? 0 : proofShareFor(bias);
  // Both lists end by themselves, and one thread is enough for them.
  const unsigned listingShare = bias == Bias::Search ? 0 : proofShare;
  const std::vector<Strategy> strategies{
      {.name = "fuzz", .step = &Worker::fuzz, .share = isHuge ? 8U : 2U, .lateShare = 1},
      {.name = "sweep", .step = &Worker::sweep, .share = 6, .lateShare = 0},
      {.name = "narrow sweep", .step = &Worker::sweepNarrowly, .share = 6, .lateShare = 0},
      {.name = "timers", .step = &Worker::runTimers, .share = isHuge ? 5U : 2U, .lateShare = 2},
      {.name = "prove", .step = &Worker::prove, .share = proofShare, .lateShare = 0},
      {.name = "enumerate", .step = &Worker::enumerate, .share = listingShare / 2, .lateShare = 0},
      {.name = "modes", .step = &Worker::listModes, .share = 2 * listingShare, .lateShare = 0},
      {.name = "pursue", .step = &Worker::pursue, .share = 5, .lateShare = 0},
      {.name = "faults",
       .step = &Worker::findFaults,
       .share = shared_.task.faultOfGoal.empty() ? 1U : 24U,
       .lateShare = 8},
      {.name = "assumptions", .step = &Worker::checkAssumptions, .share = 1, .lateShare = 1}};
  StrideScheduler scheduler(strategies.size());
  while (shared_.ticksSpent() < shared_.task.mostTicks) {
    shared_.takeStock();
    const Deadline end = shared_.beforeAudit(deadline);
    if (end.expired()) return;
    const bool probesAreOpen = shared_.hasOpenProbes();
    if (!probesAreOpen && !shared_.hasFollowUpWork()) return;
    if (shared_.shouldYield()) return;
    // A goal beyond the longest test may still have a shorter way, which every strategy can look for.
    const auto isTooFar = [&](const search::Goal& goal) { return goal.isTooFar(shared_.pool); };
    const bool isLate = !probesAreOpen && std::ranges::none_of(shared_.probes, isTooFar);
    if (isLate && until == Until::GoalsAreDecided) return;
    for (size_t i = 0; i < strategies.size(); ++i)
      scheduler.setShare(i, isLate ? strategies[i].lateShare : strategies[i].share);
    const size_t next = scheduler.next();
    scheduler.charge(next, takeTurn(strategies[next], end));
  }
}

StrideScheduler::Turn Worker::takeTurn(const Strategy& strategy, const Deadline& deadline) {
  const Stopwatch watch;
  const Ticks ticksBefore = Work::total();
  const size_t verdictsBefore = explorer_.discoveries() + proofs_ + modes_.proofs();
  const bool worked = (this->*strategy.step)(deadline);
  // Each verdict pays for as much work as the average one has taken, so what is fruitful now goes on.
  const StrideScheduler::Turn turn{.ticks = Work::total() - ticksBefore + 1,
                                   .verdicts = explorer_.discoveries() + proofs_ + modes_.proofs() - verdictsBefore,
                                   .ticksPerVerdict = kSliceTicks + shared_.ticksSpent() / (shared_.decided() + 1),
                                   .wasIdle = !worked};
  shared_.charge(strategy.name, watch.seconds(), turn.ticks);
  return turn;
}

}  // namespace tecs::engine

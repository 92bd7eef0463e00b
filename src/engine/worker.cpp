#include "engine/worker.h"

#include <algorithm>

#include "prove/reason.h"

namespace tecs::engine {
namespace {

constexpr Ticks kSliceTicks = 2'000;
constexpr Ticks kFirstProofTicks = 30'000;
constexpr size_t kHugeCircuit = 1'500'000;
constexpr Ticks kLongestTurnTicks = 1'000'000;
constexpr Ticks kMostWagesSaved = 8;
constexpr Ticks kGlanceTicks = 8'000;
constexpr Ticks kMostExtraTicks = 150'000;
constexpr Ticks kFirstFaultTicks = 15'000;
// After this much work without a verdict, a strategy's share is down to a fifth.
constexpr Ticks kLongestDrought = 2'000'000;
constexpr unsigned kLastGrowingRound = 6;

Ticks ticksFor(Ticks first, unsigned round) {
  for (unsigned i = 0; i < std::min(round, kLastGrowingRound); ++i) first *= SharedState::kProofGrowth;
  return first;
}

/// A larger circuit gets more, or no question would ever be finished; but a huge one has so many
/// goals that each first gets a glance.
Ticks proofTicks(size_t circuitSize, unsigned round) {
  if (circuitSize > kHugeCircuit) return ticksFor(kGlanceTicks, round);
  return ticksFor(kFirstProofTicks + std::min<Ticks>(circuitSize, kMostExtraTicks), round);
}

/// One turn of a sweep must neither hold up the other strategies nor use up a small task.
Budget turnOf(const SharedState& board, const Deadline& deadline) {
  return Budget(std::min(board.task.mostTicks / 4, kLongestTurnTicks + board.circuitSize / 8), deadline);
}

}  // namespace

Worker::Worker(SharedState& board, symbolic::Circuit& circuit, uint64_t seed)
    : board_(board),
      explorer_(board.pool, board.shape),
      fuzzer_(explorer_, seed),
      timers_(explorer_),
      searcher_(circuit, explorer_, seed + 1),
      assumptions_(circuit, searcher_, explorer_),
      prover_(*board.task.program, circuit, *this, seed + 2) {}

size_t Worker::size() {
  while (visits_.size() < board_.pool.size()) visits_.push_back(&board_.pool.at(visits_.size()));
  return visits_.size();
}

std::optional<size_t> Worker::advance(size_t state, logic::Term condition, const Budget& budget) {
  const bool isFault = wantedFault_ != nullptr && condition == wantedFault_->term;
  const search::ReachedState* next =
      searcher_.advance(*visits_[state], condition, budget, isFault ? &wantedFault_->fault : nullptr);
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
  return searcher_.sweep(board_.frontier, board_.probes, turnOf(board_, deadline));
}
bool Worker::sweepNarrowly(const Deadline& deadline) {
  return searcher_.sweepNarrowly(board_.narrowFrontier, board_.probes, turnOf(board_, deadline));
}
bool Worker::pursue(const Deadline& deadline) { return searcher_.pursue(board_.probes, deadline); }
bool Worker::checkAssumptions(const Deadline& deadline) {
  return assumptions_.checkVisits(Budget(kSliceTicks, deadline));
}

void Worker::closeFolded() {
  std::string reason;
  for (search::Goal& goal : board_.probes) {
    if (!prover_.foldsAway(goal.probe)) continue;
    if (reason.empty()) reason = reasonFor(*board_.task.program, prover_.system(), {});
    board_.release({&goal, 0}, true, reason);
  }
}

bool Worker::prove(const Deadline& deadline) {
  const std::optional<SharedState::Attempt> attempt = board_.claim(board_.probes);
  if (!attempt) return false;
  const ir::Program& program = *board_.task.program;
  const std::optional<prove::Proof> proof = prover_.attempt(
      attempt->goal->probe, attempt->round, Budget(proofTicks(board_.circuitSize, attempt->round), deadline));
  std::string note;
  if (proof) {
    ++proofs_;
    note = reasonFor(program, prover_.system(), *proof);
  } else if (!prover_.obstacle().empty()) {
    note = "It would be met from a state in which " + describe(program, prover_.system(), prover_.obstacle()) +
           ", which no run has reached.";
  }
  board_.release(*attempt, proof.has_value(), std::move(note));
  return true;
}

bool Worker::findFaults(const Deadline& deadline) {
  const std::optional<SharedState::Attempt> attempt = board_.claim(board_.faults);
  if (!attempt) return false;
  search::Goal& goal = *attempt->goal;
  const Budget budget(ticksFor(kFirstFaultTicks, attempt->round / 2), deadline);
  wantedFault_ = &goal;
  const bool foundAtOnce =
      attempt->round == 0 &&
      searcher_.advance(board_.pool.root(), goal.term, budget.part(budget.left() / 2), &goal.fault) != nullptr;
  board_.release(*attempt, !foundAtOnce && prover_.rulesOutFault(goal.term, budget), "");
  wantedFault_ = nullptr;
  if (attempt->round > 0) searcher_.pursue(board_.faults, deadline);
  return true;
}

void Worker::run(const Deadline& deadline, Leaning leaning) {
  const unsigned proofShare = leaning == Leaning::None ? 14 : leaning == Leaning::Proof ? 150 : 4;
  std::vector<Strategy> strategies{{"fuzz", &Worker::fuzz, 2, 1},
                                   {"sweep", &Worker::sweep, 6, 0},
                                   {"narrow sweep", &Worker::sweepNarrowly, 6, 0},
                                   {"timers", &Worker::runTimers, 2, 2},
                                   {"prove", &Worker::prove, proofShare, 0},
                                   {"pursue", &Worker::pursue, 5, 0},
                                   {"faults", &Worker::findFaults, 1, 8},
                                   {"assumptions", &Worker::checkAssumptions, 1, 1}};
  while (!deadline.expired() && board_.ticksSpent() < board_.task.mostTicks) {
    const bool late = !board_.hasOpenProbes();
    if ((late && !board_.hasLesserWork()) || board_.shouldYield()) return;
    const bool someTooFar =
        late && std::ranges::any_of(board_.probes, [&](const search::Goal& g) { return g.isTooFar(board_.pool); });
    const auto shareOf = [&](const Strategy& s) { return late && !someTooFar ? s.lateShare : s.share; };
    Strategy& next = *std::ranges::min_element(
        strategies, {}, [&](const Strategy& s) { return shareOf(s) == 0 ? UINT64_MAX : s.standing; });
    const Stopwatch watch;
    const Ticks before = Work::total();
    const size_t gains = explorer_.discoveries() + proofs_;
    const bool worked = (this->*next.step)(deadline);
    const Ticks spent = Work::total() - before + 1;
    const size_t gained = explorer_.discoveries() + proofs_ - gains;
    next.drought = gained != 0 ? 0 : next.drought + spent;
    // One that is idle asks again later, and saves up no claim meanwhile.
    const Ticks price = 100 + 100 * std::min(next.drought, kLongestDrought) / (kLongestDrought / 4);
    // Each verdict pays for as much work as the average one has taken, so what is fruitful now goes on.
    const Ticks wage = kSliceTicks + board_.ticksSpent() / (board_.decided() + 1);
    const Ticks paid = std::min(next.credit + gained * wage, spent);
    next.credit = std::min(next.credit + gained * wage - paid, kMostWagesSaved * wage);
    next.standing += price * (worked ? spent - paid : spent + kSliceTicks) / shareOf(next);
    board_.charge(next.name, watch.seconds(), spent);
  }
}

}  // namespace tecs::engine

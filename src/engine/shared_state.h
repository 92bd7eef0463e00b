#pragma once

#include <optional>

#include "engine/engine.h"
#include "engine/nesting.h"
#include "engine/proof_book.h"
#include "prove/prover.h"
#include "search/frontier.h"
#include "search/goals.h"

namespace tecs::engine {

/// All that the threads of one run share: the reached states, the goals and the verdicts.
class SharedState {
 public:
  /// `clock` was started before `circuit`, which may be missing, was built.
  SharedState(const Task& task, search::Pool& pool, std::optional<symbolic::Circuit> circuit, const Stopwatch& clock,
              prove::PremiseScope scope = prove::PremiseScope::WholeCycle);

  const Task& task;
  const prove::PremiseScope scope;
  search::Pool& pool;
  std::optional<symbolic::Circuit> circuit;
  /// There is no circuit although one was wanted.
  bool isTooLarge = false;
  /// In terms, as built.
  size_t circuitSize = 0;
  /// Whether there is no time to ask about the whole circuit for each goal.
  bool isHuge() const;
  search::StateShape shape;
  search::Frontier frontier{pool};
  search::Frontier narrowFrontier{pool};
  /// The task's goals, then its violations.
  search::Goals probes;
  /// One for each site of the circuit. They have no weight unless the task is to find faults.
  search::Goals faults;
  /// Only for use while no other thread is at work.
  ProofBook proofs;

  /// Each attempt on a goal gets this many times the work of the last. Faster growth gets to hard proofs in fewer
  /// attempts, and wastes more on the last one that fails.
  static constexpr unsigned kProofGrowth = 3;
  /// One thread's turn at proving one goal.
  struct Attempt {
    search::Goal* goal;
    unsigned round;
  };
  /// The open goal with the fewest attempts for its weight that no other thread has.
  std::optional<Attempt> claim(search::Goals& goals);
  /// A turn at this goal, while no other thread is at work.
  Attempt nextAttemptOn(search::Goal& goal) const { return {&goal, records_.at(&goal).attempts}; }

  /// What an attempt has come to.
  struct Result {
    std::optional<prove::Summary> proof;
    std::set<prove::Technique> tried;
    /// A sentence on what stood in the way, if that is known.
    std::string obstacle;
    double seconds = 0;
  };
  void release(const Attempt& attempt, Result result);

  /// A proof that was found outside an attempt on its goal.
  void book(search::Goal& goal, prove::Summary proof);
  /// Of a give-up that a run comes to. Only the first is kept.
  void noteBlocker(const symbolic::GiveUp& giveUp);
  std::optional<symbolic::GiveUp> blocker() const;

  /// Gives up the work on all other probes than these, which are sorted. Only for use before the work has begun.
  void keepOnly(const std::vector<ir::ProbeId>& kept);

  /// Notes the goals that have been decided since the last call: hands their proofs on to the goals that they imply,
  /// shares their weight among the rest, and reports the progress.
  void takeStock();
  /// Whether, when stock was last taken, some probe could still get a test or a proof.
  bool hasOpenProbes() const;
  bool hasUnattemptedProbes() const;
  /// Whether the task yields, and the wait since the last verdict is long for the goals that are left.
  bool shouldYield() const;
  /// Whether what remains, faults and goals beyond the longest test, is worth more work.
  bool hasFollowUpWork();
  /// Earlier than `deadline` by the time that auditErrors() is likely to need for the proofs so far.
  Deadline beforeAudit(const Deadline& deadline) const;
  void charge(const std::string& stage, double seconds, Ticks ticks);
  size_t decided() const { return decided_; }
  Ticks ticksSpent() const { return ticks_; }

  /// Everything but the tests.
  Outcome outcome();

 private:
  struct Record {
    unsigned attempts = 0;
    size_t statesAtLastAttempt = 0;
    bool claimed = false;
    std::set<prove::Technique> tried;
    std::string obstacle;
    std::optional<double> decidedAt;
    /// An earlier goal with the same term, which stands for both.
    search::Goal* sameTerm = nullptr;
  };

  void addProbeGoals();
  void bookWhileLocked(search::Goal& goal, prove::Summary proof);
  void inheritProofs();
  void updateWeights();
  std::string accountOf(const search::Goal& goal) const;

  Stopwatch clock_;
  const double buildingSeconds_ = clock_.seconds();
  const double secondsInAll_ = task.deadline.secondsLeft();
  /// Of the attempts that found a proof.
  double provingSeconds_ = 0;
  Nesting nesting_{*task.program};
  std::vector<search::Goal*> goalOfProbe_;
  mutable std::mutex mutex_;
  std::unordered_map<const search::Goal*, Record> records_;
  std::vector<search::Goal*> undecided_;
  Progress progress_;
  double lastVerdictAt_ = 0;
  std::map<std::string, double> statistics_;
  std::atomic<Ticks> ticks_{0};
  std::atomic<size_t> decided_{0};
  std::optional<Ticks> followUpEnd_;
  std::optional<symbolic::GiveUp> blocker_;
  std::set<ir::Fault> faultsReported_;
};

}  // namespace tecs::engine

#pragma once

#include <optional>

#include "engine/engine.h"
#include "engine/nesting.h"
#include "search/frontier.h"
#include "search/goals.h"

namespace tecs::engine {

/// All that the threads of one run share: the reached states, the goals and the verdicts.
class SharedState {
 public:
  /// The circuit is built only if `symbolic`, and may be missing even then.
  SharedState(const Task& task, bool symbolic);

  const Task& task;
  search::Pool pool;
  std::optional<symbolic::Circuit> circuit;
  /// In terms, as built.
  size_t circuitSize = 0;
  search::StateShape shape;
  search::Frontier frontier{pool};
  search::Frontier narrowFrontier{pool};
  /// The task's goals, then its violations.
  search::Goals probes;
  search::Goals faults;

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
  /// `note` is the reason if it is `proved`, else what stood in the way.
  void release(const Attempt& attempt, bool proved, std::string note);

  /// Notes the goals that have been decided since the last call: hands their proofs on to the goals that they imply,
  /// shares their weight among the rest, and reports the progress.
  void takeStock();
  /// Whether, when stock was last taken, some probe could still get a test or a proof.
  bool hasOpenProbes() const;
  /// Whether the task yields, and the wait since the last verdict is long for the goals that are left.
  bool shouldYield() const;
  /// Whether what remains, faults and goals beyond the longest test, is worth more work.
  bool hasFollowUpWork();
  void charge(const std::string& stage, double seconds, Ticks ticks);
  size_t decided() const { return decided_; }
  Ticks ticksSpent() const { return ticks_; }

  /// Everything but the tests.
  Outcome outcome();

 private:
  struct Record {
    unsigned attempts = 0;
    bool claimed = false;
    std::string note;
    std::optional<double> decidedAt;
    /// An earlier goal with the same term, which stands for both.
    search::Goal* sameTerm = nullptr;
  };

  void inheritProofs();
  void updateWeights();
  std::string accountOf(const search::Goal& goal) const;

  Stopwatch clock_;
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
};

}  // namespace tecs::engine

#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>

#include "ir/test.h"
#include "logic/range_evaluator.h"
#include "prove/system.h"
#include "support/budget.h"
#include "symbolic/cone.h"

namespace tecs::prove {

/// Lists the states of a cone of influence as *modes*. A mode gives each memory a range, and holds states that run the
/// same code on the same inputs. So a large state machine has about one mode for each of its states, however many
/// values its data can take. It is abstract interpretation with a partition (Rival and Mauborgne, "The Trace
/// Partitioning Abstract Domain", TOPLAS 2007).
///
/// It is sound by itself: once it has ended, the first state lies in a mode, and every cycle from a mode leads into
/// one. Which states share a mode bears only on how much it shows.
class ModeAnalysis {
 public:
  /// `goals` depend on no memory outside the cone.
  ModeAnalysis(const ir::Program& program, System& system, const symbolic::Cone& cone, std::vector<logic::Term> goals);

  /// Before it runs: that is proved to be false in every state.
  void exclude(logic::Term condition) { excluded_.push_back(condition); }

  enum class Progress : uint8_t { Going, Ended, Abandoned };
  Progress run(const Budget& budget);
  /// For goals that have come to seem possible since the last call: inputs that are likely to meet them.
  std::vector<ir::Test> takeHints() { return std::exchange(hints_, {}); }
  /// After it has ended. No run meets these.
  std::vector<logic::Term> impossibleGoals() const;
  /// Likewise of further terms, which have had no say in what the modes are.
  std::vector<logic::Term> impossibleAmong(std::vector<logic::Term> others);
  /// It leans on all that was excluded.
  Proof proof();
  /// The number of the first mode that holds the state in `memory`.
  size_t modeOf(std::span<const ir::Word> memory) const;

 private:
  using Ranges = std::vector<logic::Bounds>;
  /// What a cycle does on some of its inputs.
  struct Step {
    /// A hash of the terms that the memories take, and of the goals that may be met.
    uint64_t behaviour = 0;
    Ranges next;
    std::vector<ir::Change> inputs;
    std::vector<size_t> goals;
  };
  struct Mode {
    Ranges ranges;
    /// How it was first reached.
    size_t parent = 0;
    std::vector<ir::Change> inputs;
    /// By memory.
    std::vector<uint8_t> growths;
    /// By the behaviour of a step: the modes that it has led to.
    std::multimap<uint64_t, size_t> successors;
    bool isQueued = true;
  };

  /// Gives nothing if there are too many, or the cycle may give up.
  std::optional<std::vector<Step>> stepsFrom(const Ranges& ranges);
  bool addSteps(std::vector<Step>& steps);
  /// False if a range has to be split first.
  bool evaluate(std::optional<Step>& step);
  std::optional<uint64_t> signatureOf(const Ranges& ranges);
  bool explore(size_t mode);
  bool follow(size_t from, const Step& step);
  void grow(size_t mode, const Ranges& more);
  logic::Bounds widened(size_t memory, const logic::Bounds& before, logic::Bounds range) const;
  void addHint(size_t mode, const Step& last);
  logic::Term termOf(const Mode& mode);

  const ir::Program& program_;
  System& system_;
  const std::vector<logic::Term> memories_;
  const std::vector<logic::Term> inputs_;
  const std::vector<logic::Term> goals_;
  std::vector<logic::Term> excluded_;
  std::vector<bool> isPossible_;
  /// Those of impossibleAmong() that no step so far may meet.
  std::vector<logic::Term> others_;
  std::set<logic::Term> premises_;
  logic::RangeEvaluator evaluator_{system_.terms()};
  std::vector<Mode> modes_;
  std::multimap<uint64_t, size_t> modesBySignature_;
  std::deque<size_t> queue_;
  size_t cases_ = 0;
  bool mayGiveUp_ = false;
  std::vector<ir::Test> hints_;
};

}  // namespace tecs::prove

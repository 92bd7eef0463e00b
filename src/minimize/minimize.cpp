#include "minimize/minimize.h"

#include <algorithm>
#include <map>

#include "minimize/set_cover.h"
#include "minimize/shrinker.h"

namespace tecs::minimize {
namespace {

// A test weighs this many cycles, for the reader who has to take in its first step.
constexpr uint64_t kCyclesInATest = 4;
// The work of one stage on a suite, and of all on one witness. More gives shorter and plainer tests, and a longer wait.
constexpr Ticks kTicksForAStage = 1'000'000;
constexpr Ticks kWitnessTicks = 50'000;

class Minimizer {
 public:
  Minimizer(const std::shared_ptr<const concrete::Executable>& executable, std::span<const ir::ProbeId> goals,
            const Effort& effort)
      : runner_(executable), effort_(effort), isGoal_(runner_.program().probeCount), holders_(isGoal_.size()) {
    for (const ir::ProbeId goal : goals) isGoal_[goal] = true;
  }

  std::vector<ir::Test> run(std::vector<ir::Test> tests) {
    for (ir::Test& test : tests) {
      std::vector<ir::ProbeId> goals = goalsOf(test).value_or(std::vector<ir::ProbeId>());
      members_.push_back({std::move(test), std::move(goals)});
    }
    keepCheapestCover();
    shrinkEach(false);
    keepCheapestCover();
    joinPairs();
    shrinkEach(true);
    std::vector<ir::Test> result;
    for (Member& member : members_) result.push_back(std::move(member.test));
    return result;
  }

 private:
  struct Member {
    ir::Test test;
    std::vector<ir::ProbeId> goals;
  };

  /// From the true initial state, unlike the trials, whose snapshots leave scratch memory out.
  std::optional<std::vector<ir::ProbeId>> goalsOf(const ir::Test& test) {
    std::vector<ir::ProbeId> goals;
    std::vector<bool> open = isGoal_;
    runner_.reset();
    const auto note = [&](size_t, uint32_t) {
      chargeCycle(runner_);
      for (const ir::ProbeId probe : runner_.hits()) {
        if (open[probe]) goals.push_back(probe);
        open[probe] = false;
      }
    };
    if (!concrete::play(runner_, test.steps, note).completed()) return std::nullopt;
    std::ranges::sort(goals);
    return goals;
  }

  void count(const Member& member, int by) {
    for (const ir::ProbeId goal : member.goals) holders_[goal] += by;
  }

  void keepCheapestCover() {
    std::vector<CoverSet> sets;
    for (const Member& member : members_) sets.push_back({member.goals, kCyclesInATest + member.test.cycles()});
    std::vector<Member> kept;
    for (const size_t index : cheapestCover(sets)) kept.push_back(std::move(members_[index]));
    members_ = std::move(kept);
    std::ranges::fill(holders_, 0);
    for (const Member& member : members_) count(member, 1);
  }

  /// The goals that no other test meets, once `leaving` have been taken off the count.
  std::vector<ir::ProbeId> orphans(std::initializer_list<const Member*> leaving) const {
    std::vector<ir::ProbeId> goals;
    for (const Member* member : leaving)
      std::ranges::copy_if(member->goals, std::back_inserter(goals),
                           [&](ir::ProbeId goal) { return holders_[goal] == 0; });
    std::ranges::sort(goals);
    goals.erase(std::unique(goals.begin(), goals.end()), goals.end());
    return goals;
  }

  bool replace(Member& member, const ir::Test& test, const std::vector<ir::ProbeId>& duty) {
    std::optional<std::vector<ir::ProbeId>> goals = goalsOf(test);
    if (!goals || !std::ranges::includes(*goals, duty)) return false;
    member = {test, std::move(*goals)};
    return true;
  }

  void shrinkEach(bool simplify) {
    const Budget stage(kTicksForAStage * (simplify ? 2 : 1), effort_.deadline);
    for (size_t left = members_.size(); left > 0; --left) {
      Member& member = members_[left - 1];
      count(member, -1);
      const std::vector<ir::ProbeId> duty = orphans({&member});
      if (duty.empty()) {
        members_.erase(members_.begin() + static_cast<ptrdiff_t>(left - 1));
        continue;
      }
      if (const Budget share = stage.part(2 * stage.left() / (left + 1)); !share.exhausted()) {
        Shrinker shrinker(runner_, member.test, {duty}, share);
        shrinker.shorten();
        if (simplify) shrinker.simplify();
        replace(member, shrinker.test(), duty);
      }
      count(member, 1);
    }
  }

  /// `second` after `first`, with the inputs put back to their plain values between them.
  ir::Test concatenated(const ir::Test& first, const ir::Test& second) const {
    std::map<ir::Address, ir::Word> values;
    for (const ir::Step& step : first.steps) {
      for (const ir::Change& change : step.changes) values[change.input] = plainInputs_[change.input];
    }
    for (const ir::Change& change : second.steps[0].changes) values[change.input] = change.value;
    ir::Test whole = first;
    whole.steps.insert(whole.steps.end(), second.steps.begin(), second.steps.end());
    std::vector<ir::Change>& junction = whole.steps[first.steps.size()].changes;
    junction.clear();
    for (const auto& [input, value] : values) junction.push_back({input, value});
    return whole;
  }

  void joinPairs() {
    const Budget stage(kTicksForAStage, effort_.deadline);
    for (size_t first = 0; first < members_.size(); ++first) {
      for (size_t second = 0; second < members_.size() && !stage.exhausted(); ++second) {
        if (first == second || members_[first].test.cycles() + members_[second].test.cycles() > effort_.maxCycles)
          continue;
        count(members_[first], -1);
        count(members_[second], -1);
        const bool joined = replace(members_[first], concatenated(members_[first].test, members_[second].test),
                                    orphans({&members_[first], &members_[second]}));
        count(members_[first], 1);
        if (!joined) {
          count(members_[second], 1);
          continue;
        }
        members_.erase(members_.begin() + static_cast<ptrdiff_t>(second));
        // Both indexes follow their members, and the loop goes on with the one that has moved up.
        if (second < first) --first;
        --second;
      }
    }
  }

  concrete::Runner runner_;
  const std::vector<ir::Word> plainInputs_{runner_.inputs().begin(), runner_.inputs().end()};
  const Effort& effort_;
  std::vector<bool> isGoal_;
  /// By probe: how many of the members meet it.
  std::vector<int> holders_;
  std::vector<Member> members_;
};

}  // namespace

std::vector<ir::Test> minimize(const std::shared_ptr<const concrete::Executable>& executable,
                               std::vector<ir::Test> tests, std::span<const ir::ProbeId> goals, const Effort& effort) {
  return Minimizer(executable, goals, effort).run(std::move(tests));
}

ir::Test shrinkWitness(concrete::Runner& runner, ir::Test witness, const Duty& duty, const Deadline& deadline) {
  const Budget budget(kWitnessTicks, deadline);
  Shrinker shrinker(runner, std::move(witness), duty, budget);
  shrinker.shorten();
  shrinker.simplify();
  return shrinker.test();
}

}  // namespace tecs::minimize

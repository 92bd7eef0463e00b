#include "minimize/focus.h"

#include <algorithm>
#include <map>
#include <ranges>

#include "ir/test_parts.h"

namespace tecs::minimize {
namespace {

// The work on one test. Most need a small part of it.
constexpr Ticks kTicksForATest = 200'000;
constexpr size_t kMostSetUpsTried = 256;

class Focuser {
 public:
  Focuser(const std::shared_ptr<const concrete::Executable>& executable, const std::vector<ir::Test>& sources,
          const Deadline& deadline)
      : runner_(executable), sources_(sources), deadline_(deadline), origins_(runner_.program().probeCount) {}

  std::vector<FocusedTest> run(std::span<const ir::ProbeId> goals) {
    findOrigins();
    std::vector<ir::ProbeId> open;
    std::ranges::copy_if(goals, std::back_inserter(open), [&](ir::ProbeId goal) { return origins_[goal].cycle != 0; });
    std::ranges::stable_sort(open, {}, [&](ir::ProbeId goal) { return origins_[goal].cycle; });
    // A draft is dropped if a shorter one meets its goal. What only the dropped one met is left to the next round.
    while (!open.empty() && !deadline_.expired()) {
      std::vector<Draft> drafts = draftsFor(open);
      std::ranges::stable_sort(drafts, {}, [](const Draft& draft) { return draft.focused.test.cycles(); });
      for (Draft& draft : drafts) keepIfNeeded(std::move(draft));
      std::erase_if(open, [&](ir::ProbeId goal) { return isMet_[goal]; });
    }
    // The deepest first, so that few tests are left unshrunk.
    for (const ir::ProbeId goal : std::views::reverse(open)) {
      if (!isMet_[goal]) keepIfNeeded(draftOf({originalFor(goal), goal, false}));
    }
    return std::move(kept_);
  }

 private:
  /// Where a probe is hit soonest. The cycle counts from 1.
  struct Origin {
    size_t source = 0;
    uint64_t cycle = 0;
  };
  struct Draft {
    FocusedTest focused;
    /// Sorted. Empty if the test does not complete.
    std::vector<ir::ProbeId> hits;
  };

  void findOrigins() {
    for (size_t source = 0; source < sources_.size(); ++source) {
      uint64_t cycle = 0;
      runner_.reset();
      concrete::play(runner_, sources_[source].steps, [&](size_t, uint32_t) {
        ++cycle;
        for (const ir::ProbeId probe : runner_.hits()) {
          if (origins_[probe].cycle == 0 || cycle < origins_[probe].cycle) origins_[probe] = {source, cycle};
        }
      });
    }
  }

  ir::Test originalFor(ir::ProbeId goal) const {
    return ir::firstCycles(sources_[origins_[goal].source], origins_[goal].cycle);
  }

  /// From the true initial state, unlike the shrinker's trials, whose snapshots leave scratch memory out.
  Draft draftOf(FocusedTest focused) {
    Draft draft{std::move(focused)};
    std::vector<bool> seen(origins_.size());
    runner_.reset();
    const auto note = [&](size_t, uint32_t) {
      chargeCycle(runner_);
      for (const ir::ProbeId probe : runner_.hits()) {
        if (!seen[probe]) draft.hits.push_back(probe);
        seen[probe] = true;
      }
    };
    if (!concrete::play(runner_, draft.focused.test.steps, note).completed()) draft.hits.clear();
    std::ranges::sort(draft.hits);
    return draft;
  }

  std::vector<Draft> draftsFor(const std::vector<ir::ProbeId>& goals) {
    std::vector<Draft> drafts;
    std::vector<bool> isDrafted(origins_.size());
    for (const ir::ProbeId goal : goals) {
      if (isDrafted[goal] || deadline_.expired()) continue;
      Draft draft = draftOf({shortTestFor(goal), goal});
      if (!std::ranges::binary_search(draft.hits, goal)) draft = draftOf({originalFor(goal), goal});
      for (const ir::ProbeId probe : draft.hits) isDrafted[probe] = true;
      setUps_.emplace(draft.focused.test.cycles(), draft.focused.test);
      drafts.push_back(std::move(draft));
    }
    return drafts;
  }

  void keepIfNeeded(Draft draft) {
    if (isMet_[draft.focused.goal]) return;
    isMet_[draft.focused.goal] = true;
    for (const ir::ProbeId probe : draft.hits) isMet_[probe] = true;
    kept_.push_back(std::move(draft.focused));
  }

  ir::Test shrunk(ir::Test test, ir::ProbeId goal, const Budget& budget) {
    Shrinker shrinker(runner_, std::move(test), {{goal}}, budget);
    // Plainer inputs may let more cycles go, and fewer cycles more inputs.
    for (ir::Test before; before != shrinker.test() && !budget.exhausted();) {
      before = shrinker.test();
      shrinker.shorten();
      shrinker.simplify();
    }
    return shrinker.test();
  }

  /// Dropping cycles never finds another way into a state, but an earlier test may know a shorter one.
  ir::Test shortTestFor(ir::ProbeId goal) {
    const Budget budget(kTicksForATest, deadline_);
    ir::Test test = shrunk(originalFor(goal), goal, budget);
    const Budget search = budget.part(budget.left() / 2);
    size_t tried = 0;
    for (const auto& [cycles, setUp] : setUps_) {
      if (cycles + 1 >= test.cycles() || ++tried > kMostSetUpsTried || search.exhausted()) break;
      Draft draft = draftOf({withLastCycleOf(test, setUp), goal});
      if (std::ranges::binary_search(draft.hits, goal)) return shrunk(std::move(draft.focused.test), goal, budget);
    }
    return test;
  }

  /// `setUp`, and then one cycle with the inputs on which `test` ends.
  ir::Test withLastCycleOf(const ir::Test& test, ir::Test setUp) const {
    std::map<ir::Address, ir::Word> values;
    for (const ir::Step& step : setUp.steps) {
      for (const ir::Change& change : step.changes) values[change.input] = plainInputs_[change.input];
    }
    for (const ir::Step& step : test.steps) {
      for (const ir::Change& change : step.changes) values[change.input] = change.value;
    }
    std::vector<ir::Change>& changes = setUp.steps.emplace_back().changes;
    for (const auto& [input, value] : values) changes.push_back({input, value});
    return setUp;
  }

  concrete::Runner runner_;
  const std::vector<ir::Word> plainInputs_{runner_.inputs().begin(), runner_.inputs().end()};
  const std::vector<ir::Test>& sources_;
  const Deadline& deadline_;
  /// Both by probe.
  std::vector<Origin> origins_;
  std::vector<bool> isMet_ = std::vector<bool>(origins_.size());
  /// Every draft so far, by its cycles.
  std::multimap<uint64_t, ir::Test> setUps_;
  std::vector<FocusedTest> kept_;
};

}  // namespace

std::vector<FocusedTest> focus(const std::shared_ptr<const concrete::Executable>& executable,
                               const std::vector<ir::Test>& tests, std::span<const ir::ProbeId> goals,
                               const Deadline& deadline) {
  return Focuser(executable, tests, deadline).run(goals);
}

}  // namespace tecs::minimize

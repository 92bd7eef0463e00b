#include "minimize/focus.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "coverage/objective.h"
#include "support/random.h"
#include "testing/load.h"

namespace tecs::minimize {
namespace {

constexpr const char* kPress = R"(int mode, waited;
int step(int key, int level, int noise) {
  if (mode == 0) { if (key == 3) mode = 1; else if (key == 5) mode = 3; }
  else if (mode == 1) { if (key == 4) mode = 2; }
  else if (mode == 2) { if (++waited == 20) mode = 3; }
  else if (level > 6) return 9;
  return mode + (noise & 1);
})";

class Focus : public ::testing::Test {
 protected:
  Focus() {
    for (const coverage::Objective& objective : instrumented.objectives) goals.push_back(objective.probe);
  }

  /// The cycles are counted from 1.
  std::map<ir::ProbeId, uint64_t> firstHitsOf(const ir::Test& test) const {
    std::map<ir::ProbeId, uint64_t> hits;
    concrete::Runner runner(executable);
    uint64_t cycle = 0;
    concrete::play(runner, test.steps, [&](size_t, uint32_t) {
      ++cycle;
      for (const ir::ProbeId probe : runner.hits()) {
        if (std::ranges::count(goals, probe) != 0) hits.emplace(probe, cycle);
      }
    });
    return hits;
  }

  static ir::Test noisyTest(Random& random) {
    ir::Test test;
    for (int i = 0; i < 60; ++i)
      test.steps.push_back({{{0, random.below(6)}, {1, random.below(9)}, {2, 1 + random.below(1000)}}});
    return test;
  }

  const coverage::Instrumented instrumented =
      coverage::instrument(testing::load(kPress), {.criteria = {coverage::Criterion::Branch}});
  const std::shared_ptr<const concrete::Executable> executable = concrete::compile(instrumented.program);
  std::vector<ir::ProbeId> goals;
};

TEST_F(Focus, LosesNoGoalAndEndsEachTestOnANewOne) {
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const std::vector<ir::Test> tests{noisyTest(random), noisyTest(random)};
    std::set<ir::ProbeId> missing;
    for (const ir::Test& test : tests) {
      for (const auto& [goal, cycle] : firstHitsOf(test)) missing.insert(goal);
    }
    std::set<ir::ProbeId> met;
    for (const FocusedTest& focused : focus(executable, tests, goals, {})) {
      const std::map<ir::ProbeId, uint64_t> hits = firstHitsOf(focused.test);
      EXPECT_EQ(hits.at(focused.goal), focused.test.cycles());
      EXPECT_FALSE(met.contains(focused.goal));
      for (const auto& [goal, cycle] : hits) met.insert(goal);
      for (const ir::Step& step : focused.test.steps)
        EXPECT_EQ(std::ranges::count(step.changes, 2U, &ir::Change::input), 0);
    }
    EXPECT_TRUE(std::ranges::includes(met, missing)) << "trial " << trial;
  }
}

TEST_F(Focus, BorrowsAShorterSetUpFromAnotherTest) {
  const ir::Test longWay{{{{{0, 3}}}, {{{0, 4}}, 21}, {{{1, 7}}}}};
  const ir::Test shortCut{{{{{0, 5}}}}};
  const ir::ProbeId high =
      std::ranges::find(instrumented.objectives, "level > 6 is true", &coverage::Objective::text)->probe;
  const std::vector<FocusedTest> focused = focus(executable, {longWay, shortCut}, goals, {});
  const auto test = std::ranges::find(focused, high, &FocusedTest::goal);
  ASSERT_NE(test, focused.end());
  EXPECT_EQ(test->test.cycles(), 2);
}

TEST(Shrinking, LeavesNoisyInputsAloneInAllStepsAtOnce) {
  const coverage::Instrumented code = coverage::instrument(
      testing::load(
          "int table[400], count, done;\nvoid step(void) { count += table[7] > 0; if (count == 30) done = 1; }", "step",
          {.inputs = {"table"}, .outputs = {"done"}}),
      {.criteria = {coverage::Criterion::Branch}});
  ir::Test noisy{std::vector<ir::Step>(30)};
  for (size_t step = 0; step < noisy.steps.size(); ++step) {
    for (ir::Address input = 0; input < 400; ++input) noisy.steps[step].changes.push_back({input, step + 1});
  }
  concrete::Runner runner(concrete::compile(code.program));
  // Step by step, this budget is not enough for half of them.
  const Budget budget(3'000);
  Shrinker shrinker(runner, noisy, {{code.objectives[0].probe}}, budget);
  shrinker.simplify();
  for (const ir::Step& step : shrinker.test().steps) EXPECT_LE(step.changes.size(), 1);
}

TEST_F(Focus, KeepsEveryGoalWhenThereIsNoTime) {
  const ir::Test longWay{{{{{0, 3}}}, {{{0, 4}}, 21}, {{{1, 7}}}, {{}, 50}}};
  const std::vector<FocusedTest> focused = focus(executable, {longWay}, goals, Deadline::after(0));
  ASSERT_EQ(focused.size(), 1);
  EXPECT_FALSE(focused[0].isShrunk);
  EXPECT_EQ(firstHitsOf(focused[0].test), firstHitsOf(longWay));
}

}  // namespace
}  // namespace tecs::minimize

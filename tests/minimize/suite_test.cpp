#include <gtest/gtest.h>

#include <set>

#include "minimize/minimize.h"
#include "minimize/set_cover.h"
#include "support/random.h"
#include "testing/pipeline.h"

namespace tecs::minimize {
namespace {

using testing::Pipeline;

/// The elements and the cost of the sets whose bits are in `chosen`.
std::pair<std::set<uint32_t>, uint64_t> unionOf(const std::vector<CoverSet>& sets, uint32_t chosen) {
  std::pair<std::set<uint32_t>, uint64_t> total;
  for (size_t i = 0; i < sets.size(); ++i) {
    if ((chosen >> i & 1) == 0) continue;
    total.first.insert(sets[i].elements.begin(), sets[i].elements.end());
    total.second += sets[i].cost;
  }
  return total;
}

TEST(SetCover, CostsWhatBruteForceFinds) {
  Random random(1);
  for (unsigned trial = 0; trial < 150; ++trial) {
    std::vector<CoverSet> sets(random.below(9));
    for (CoverSet& set : sets) {
      set.cost = 1 + random.below(9);
      for (uint32_t element = 0; element < 10; ++element) {
        if (random.oneIn(3)) set.elements.push_back(element);
      }
    }
    auto cheapest = unionOf(sets, ~0U);
    for (uint32_t chosen = 0; chosen < 1U << sets.size(); ++chosen) {
      if (const auto other = unionOf(sets, chosen); other.first == cheapest.first) cheapest = std::min(cheapest, other);
    }
    uint32_t chosen = 0;
    for (const size_t index : cheapestCover(sets)) chosen |= 1U << index;
    EXPECT_EQ(unionOf(sets, chosen), cheapest) << "trial " << trial;
  }
}

TEST(SetCover, BeatsTheGreedyChoice) {
  EXPECT_EQ(cheapestCover({{{0, 1, 3, 4}, 1}, {{0, 1, 2}, 1}, {{3, 4, 5}, 1}}), (std::vector<size_t>{1, 2}));
}

/// A program with its probes as goals, for tests that are made by hand.
struct Subject {
  explicit Subject(const std::string& text) : instrumented(coverage::instrument(testing::load(text), {})) {
    for (const coverage::Objective& objective : instrumented.objectives) goals.push_back(objective.probe);
  }

  std::set<ir::ProbeId> metBy(const std::vector<ir::Test>& tests) const {
    std::set<ir::ProbeId> met;
    for (const ir::Test& test : tests) {
      concrete::Runner runner(executable);
      const auto note = [&](size_t, uint32_t) { met.insert(runner.hits().begin(), runner.hits().end()); };
      EXPECT_TRUE(concrete::play(runner, test.steps, note).completed());
    }
    return met;
  }

  coverage::Instrumented instrumented;
  std::shared_ptr<const concrete::Executable> executable = concrete::compile(instrumented.program);
  std::vector<ir::ProbeId> goals;
};

TEST(Minimize, NeverLosesAnObjectiveNorAddsAnErrorNorPassesTheLongestTest) {
  const Subject subject(R"(
    int step(bool up, bool down, int key) {
      static int level, locked;
      if (up && !down && !locked) level++;
      if (down && level > 0) level--;
      if (level == 3 && key > 5) locked = 1;
      if (locked && (key == 2 || up)) return 7;
      return level > 5 ? 1 : 100 / key;
    })");
  Random random(2);
  for (unsigned trial = 0; trial < 30; ++trial) {
    std::vector<ir::Test> tests(1 + random.below(5));
    for (ir::Test& test : tests) {
      for (unsigned steps = 1 + random.below(6); steps > 0; --steps) {
        test.steps.push_back({{{0, random.below(2)}, {1, random.below(3) / 2}, {2, 1 + random.below(8)}},
                              1 + static_cast<uint32_t>(random.below(3))});
      }
    }
    const std::vector<ir::Test> fewer = minimize(subject.executable, tests, subject.goals, {.maxCycles = 18});
    EXPECT_TRUE(std::ranges::includes(subject.metBy(fewer), subject.metBy(tests))) << "trial " << trial;
    EXPECT_LE(fewer.size(), tests.size());
    for (const ir::Test& test : fewer) EXPECT_LE(test.cycles(), 18);
  }
}

TEST(Minimize, KeepsEveryObjectiveWhenTimeHasRunOut) {
  const Subject subject("int step(int a) { return a > 3 ? 1 : 2; }");
  const std::vector<ir::Test> tests{{{{{{0, 9}}}}}, {{{{{0, 1}}}}}};
  EXPECT_EQ(subject.metBy(minimize(subject.executable, tests, subject.goals, {.deadline = Deadline::after(0)})),
            subject.metBy(tests));
}

TEST(Minimize, CutsAHoldToTheLengthOfItsTimer) {
  const Subject subject("int step(bool on) { static int n; n += on; return n == 37 ? 1 : 0; }");
  const ir::Test tooLong{{{{}, 5}, {{{0, 1}}, 500}}};
  const ir::Test exact{{{{{0, 1}}, 37}}};
  EXPECT_EQ(minimize(subject.executable, {tooLong}, subject.goals, {}), std::vector{exact});
}

TEST(Minimize, MakesValuesPlain) {
  const Subject subject("int step(int a, int idle, double x) { return a >= 100 && x > 0.5 ? idle : 0; }");
  const ir::Test noisy{{{{{0, 987'654}, {1, 31'337}, {2, ir::fromReal(ir::Scalar::F64, 7.123456789)}}}}};
  const ir::Test plain{{{{{0, 100}, {2, ir::fromReal(ir::Scalar::F64, 1)}}}}};
  EXPECT_EQ(minimize(subject.executable, {noisy}, subject.goals, {}), std::vector{plain});
}

TEST(Minimize, AWitnessStillEndsInItsFault) {
  const Subject subject("int step(int a, int b) { return a / (b - 4); }");
  concrete::Runner runner(subject.executable);
  const ir::Test witness{{{{{0, 55}, {1, 9}}, 6}, {{{1, 4}}}}};
  const ir::Fault fault = concrete::play(runner, witness.steps, [](size_t, uint32_t) {}).fault;
  const ir::Test direct{{{{{1, 4}}}}};
  EXPECT_EQ(shrinkWitness(runner, witness, {.fault = fault}, {}), direct);
}

class IndependentConditions : public ::testing::TestWithParam<std::vector<std::string>> {};

TEST_P(IndependentConditions, TakeOneCycleMoreThanThereAreOfThem) {
  const std::vector<std::string>& operators = GetParam();
  std::string parameters = "int x0";
  std::string decision = "(x0 > 10)";
  for (size_t i = 0; i < operators.size(); ++i) {
    const std::string name = "x" + std::to_string(i + 1);
    parameters += ", int " + name;
    decision = "(" + decision + operators[i] + "(" + name + " == 1234))";
  }
  const Pipeline run("bool step(" + parameters + ") { return " + decision + "; }");
  const size_t conditions = operators.size() + 1;
  EXPECT_EQ(run.conditions(1), std::string(2 * conditions, 'C'));
  EXPECT_EQ(run.tests.size(), 1);
  EXPECT_LE(run.cycles(), conditions + 1);
}

INSTANTIATE_TEST_SUITE_P(Shapes, IndependentConditions,
                         ::testing::Values(std::vector<std::string>{"&"}, std::vector<std::string>(7, "&&"),
                                           std::vector<std::string>(11, "|"),
                                           std::vector<std::string>{"&", "|", "&&", "||", "&", "^", "|"}));

}  // namespace
}  // namespace tecs::minimize

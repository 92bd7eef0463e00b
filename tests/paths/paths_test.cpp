#include "paths/paths.h"

#include "drivers/subject.h"
#include "minimize/minimize.h"

namespace tecs::paths {
namespace {

using drivers::kLamp;
using drivers::kPlain;
using drivers::kWingMirror;
using drivers::Subject;
using ::testing::UnorderedElementsAre;

std::vector<std::string> allPaths(const Subject& subject,
                                  const std::function<std::string(const concrete::Runner&)>& describe) {
  const engine::Outcome outcome = runPaths(subject.task, subject.op.machines);
  EXPECT_EQ(outcome.statistics.at(kPathsStatistic), outcome.tests.size());
  EXPECT_EQ(outcome.statistics.at(kAllExploredStatistic), 1);
  std::vector<std::string> paths;
  paths.reserve(outcome.tests.size());
  for (const ir::Test& test : outcome.tests) paths.push_back(subject.trace(test, describe));
  return paths;
}

int firstInput(const concrete::Runner& runner) { return static_cast<int>(runner.inputs()[0]); }

TEST(Paths, OfTheWingMirrorAreThoseOfAlgorithmOne) {
  const auto describe = [](const concrete::Runner& runner) -> std::string {
    return firstInput(runner) == 0 ? "unlock" : runner.inputs()[1] != 0 ? "lock+fold" : "lock";
  };
  EXPECT_THAT(allPaths(Subject(kWingMirror), describe),
              UnorderedElementsAre("lock", "lock+fold", "unlock unlock", "unlock lock", "unlock lock+fold"));
}

TEST(Paths, RunTheTargetOfAWeakTransitionTwice) {
  const auto describe = [](const concrete::Runner& runner) { return firstInput(runner) != 0 ? "press" : "wait"; };
  EXPECT_THAT(allPaths(Subject(kLamp), describe),
              UnorderedElementsAre("wait", "press press", "press wait press", "press wait wait"));
}

TEST(Paths, HaveOneCycleWithoutMemoryAndTwoWithIt) {
  EXPECT_THAT(allPaths(Subject(kPlain, "sign"), [](const auto& runner) { return firstInput(runner) < 0 ? "-" : "+"; }),
              UnorderedElementsAre("-", "+"));
  EXPECT_THAT(
      allPaths(Subject(kPlain, "accumulate"), [](const auto& runner) { return firstInput(runner) == 7 ? "7" : "x"; }),
      UnorderedElementsAre("x x", "x 7", "7 x", "7 7"));
}

TEST(Paths, KeepAssumptionsAndAvoidRunTimeErrors) {
  const auto describe = [](const concrete::Runner& runner) { return std::to_string(firstInput(runner)); };
  EXPECT_THAT(allPaths(Subject(kPlain, "share", {.assumptions = {"x == 0 || x == 3 || x == 8"}}), describe),
              UnorderedElementsAre("3", "8"));
}

TEST(Paths, SayWhenSomeWereCutShort) {
  Subject subject(kLamp);
  subject.task.maxCycles = 2;
  const engine::Outcome outcome = runPaths(subject.task, subject.op.machines);
  EXPECT_EQ(outcome.statistics.at(kPathsStatistic), 3);
  EXPECT_EQ(outcome.statistics.at(kAllExploredStatistic), 0);
}

TEST(Paths, EndBeforeATimerAndLoseNothingToTheMinimizer) {
  const Subject subject("examples/shunting", "", {.assumptions = {"!message.valid"}});
  const engine::Outcome outcome = runPaths(subject.task, subject.op.machines);
  EXPECT_THAT(subject.missed(outcome, coverage::Criterion::State),
              ::testing::Contains("Mode:Active:Speed is in Braking"));
  const auto executable = concrete::compile(subject.instrumented.program);
  concrete::Runner runner(executable);
  std::set<ir::ProbeId> kept;
  const std::vector<ir::Test> minimized = minimize::minimize(executable, outcome.tests, subject.task.goals, {});
  for (const ir::Test& test : minimized) {
    runner.reset();
    concrete::play(runner, test.steps,
                   [&](size_t, uint32_t) { kept.insert(runner.hits().begin(), runner.hits().end()); });
  }
  EXPECT_LT(minimized.size(), outcome.tests.size());
  for (const ir::ProbeId goal : subject.task.goals) {
    EXPECT_NE(outcome.verdicts[goal].status, ir::Status::Unreachable);
    EXPECT_TRUE(outcome.verdicts[goal].status != ir::Status::Reached || kept.contains(goal));
  }
}

}  // namespace
}  // namespace tecs::paths

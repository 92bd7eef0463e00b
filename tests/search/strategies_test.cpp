// The parts of the search that only a large circuit calls on, each tried alone on a small one.

#include <gtest/gtest.h>

#include "engine/decided.h"
#include "search/bounded_query.h"
#include "search/focus.h"
#include "search/fuzzer.h"
#include "search/searcher.h"

namespace tecs::search {
namespace {

class Strategy : public ::testing::Test {
 protected:
  static constexpr ir::Address kDoor = 0;
  static constexpr ir::Address kKey = 1;
  /// What the code scrambles to 123456789, and no constant of it is near.
  static constexpr ir::Word kSecret = 2937700005;

  ir::ProbeId opened() const { return decided.probeOf("(door == 7) & fits is true"); }

  const engine::Decided decided{R"(
    int step(int door, unsigned key) {
      const bool fits = key * 2654435761u == 123456789u;
      if ((door == 7) & fits) return 2;
      if (fits) return 1;
      return 0;
    })"};
  const ir::Program& program = decided.instrumented.program;
  Pool pool{concrete::compile(program), 100};
  const symbolic::Circuit circuit = *symbolic::buildCircuit(program, concrete::Runner(pool.executable()).memory(), {});
  const StateShape shape = shapeOf(program, circuit);
  Explorer explorer{pool, shape};
  const Budget budget{200'000, {}};
};

TEST_F(Strategy, AQueryLeavesAHeldInputAsItIsPreset) {
  symbolic::Workspace workspace(circuit, symbolic::Workspace::Havoc::Zero);
  const auto openWithDoor = [&](ir::Word door) {
    BoundedQuery query(workspace, explorer, pool.root(), {{{kDoor, door}}},
                       [](ir::Address input) { return input == kKey; });
    return query.reach(query.at(0, circuit.probes[opened()]), 1, BoundedQuery::Method::Solver, budget);
  };
  EXPECT_EQ(openWithDoor(6), BoundedQuery::Result::Impossible);
  EXPECT_EQ(openWithDoor(7), BoundedQuery::Result::Reached);
}

TEST_F(Strategy, TheFuzzerCombinesWhatTwoRunsHaveFound) {
  explorer.startAt(pool.root());
  ASSERT_TRUE(explorer.step({{{kKey, kSecret}}}));
  ASSERT_NE(pool.witness(decided.probeOf("fits is true")), nullptr);
  Fuzzer(explorer, 1).run(budget);
  EXPECT_NE(pool.witness(opened()), nullptr);
}

TEST_F(Strategy, NarrowSweepsTakeOnWhatTheSolverTimedOutOnInALargeCircuitOnly) {
  Goals goals;
  Goal& goal = goals.emplace_back();
  goal.probe = opened();
  goal.term = circuit.probes[opened()];
  goal.solverTimedOut = true;
  Frontier frontier(pool);
  Searcher small(circuit, explorer, 1);
  EXPECT_FALSE(small.sweepNarrowly(frontier, goals, budget));
  EXPECT_TRUE(small.sweep(frontier, goals, budget));
  ASSERT_TRUE(goal.isOpen(pool));

  symbolic::Circuit large = circuit;
  large.thresholds.largeCircuit = 0;
  Searcher searcher(large, explorer, 1);
  for (unsigned turn = 0; turn < 20 && goal.isOpen(pool); ++turn)
    EXPECT_TRUE(searcher.sweepNarrowly(frontier, goals, Budget(200'000)));
  EXPECT_TRUE(goal.isReached(pool));
}

TEST_F(Strategy, TheFocusLearnsWhichPortIsExpensive) {
  Focus focus(program, 1);
  unsigned doors = 0;
  unsigned keys = 0;
  for (unsigned turn = 0; turn < 200; ++turn) {
    focus.draw();
    doors += focus.isFree(kDoor) ? 1 : 0;
    keys += focus.isFree(kKey) ? 1 : 0;
    focus.learn(focus.isFree(kKey) ? 1'000'000 : 100);
  }
  EXPECT_GT(doors, 180U);
  EXPECT_LT(keys, 30U);
  EXPECT_GT(keys, 0U);
}

}  // namespace
}  // namespace tecs::search

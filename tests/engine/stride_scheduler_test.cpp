#include "engine/stride_scheduler.h"

#include <gmock/gmock.h>

#include <array>
#include <functional>

#include "support/error.h"

namespace tecs::engine {
namespace {

using ::testing::ElementsAre;
using Turn = StrideScheduler::Turn;

/// How many of 400 turns each of two strategies gets.
std::array<unsigned, 2> turnsOf(std::array<unsigned, 2> shares, const std::function<Turn(size_t)>& take) {
  StrideScheduler scheduler(2);
  scheduler.setShare(0, shares[0]);
  scheduler.setShare(1, shares[1]);
  std::array<unsigned, 2> turns{};
  for (unsigned i = 0; i < 400; ++i) {
    const size_t next = scheduler.next();
    ++turns[next];
    scheduler.charge(next, take(next));
  }
  return turns;
}

TEST(StrideScheduler, SharesWorkAndNotTurns) {
  EXPECT_THAT(turnsOf({3, 1}, [](size_t) { return Turn{.ticks = 3}; }), ElementsAre(300, 100));
  EXPECT_THAT(turnsOf({1, 1}, [](size_t i) { return Turn{.ticks = i == 0 ? 3U : 1U}; }), ElementsAre(100, 300));
}

TEST(StrideScheduler, GivesNoTurnWithoutAShare) {
  EXPECT_THAT(turnsOf({0, 1}, [](size_t) { return Turn{.ticks = 1000}; }), ElementsAre(0, 400));
  EXPECT_THROW(StrideScheduler(2).next(), InternalError);
}

TEST(StrideScheduler, LetsVerdictsPayForWork) {
  const auto take = [](size_t i) { return Turn{.ticks = 3, .verdicts = i, .ticksPerVerdict = 2}; };
  EXPECT_THAT(turnsOf({1, 1}, take), ElementsAre(100, 300));
}

TEST(StrideScheduler, LeavesAFruitlessStrategyAFifthOfItsShare) {
  const auto take = [](size_t i) { return Turn{.ticks = 10'000'000, .verdicts = i}; };
  EXPECT_THAT(turnsOf({1, 1}, take), ElementsAre(67, 333));
}

TEST(StrideScheduler, AsksAnIdleStrategyAgainWithoutLettingItSpin) {
  const auto take = [](size_t i) { return i == 0 ? Turn{.ticks = 1, .wasIdle = true} : Turn{.ticks = 667}; };
  EXPECT_NEAR(turnsOf({1, 1}, take)[0], 110, 15);
}

}  // namespace
}  // namespace tecs::engine

#include "engine/nesting.h"

#include "engine/decided.h"

namespace tecs::engine {
namespace {

class Nested : public ::testing::Test {
 protected:
  Nesting::Barrier barrierOf(const std::string& text, const std::vector<std::string>& shut) const {
    const auto isShut = [&](ir::ProbeId arm) {
      return std::ranges::any_of(shut, [&](const std::string& each) { return decided.probeOf(each) == arm; });
    };
    return Nesting(decided.instrumented.program).barriers(isShut)[decided.probeOf(text)];
  }

  const Decided decided{R"(
    static bool never;
    static int shared(int s) { if (s > 0) return 1; return 0; }
    static int own(int o) { if (o > 0) return 1; return 0; }
    int step(bool left, int x) {
      int r = 0;
      if (never) { if (x > 5) r = own(x) + shared(x); never = left; }
      if (left) r = shared(x);
      return r;
    })"};
};

TEST_F(Nested, TheOutermostShutArmBarsWhatOnlyItCalls) {
  const Nesting::Barrier barrier = barrierOf("o > 0 is true", {"never is true", "x > 5 is true"});
  EXPECT_EQ(barrier.arm, decided.probeOf("never is true"));
  EXPECT_TRUE(barrier.isOnly);
}

TEST_F(Nested, NoArmBarsItself) { EXPECT_EQ(barrierOf("never is true", {"never is true"}).arm, ir::kNone); }

TEST_F(Nested, AFunctionWithAnotherCallerIsNotBarredByOneArm) {
  EXPECT_EQ(barrierOf("s > 0 is true", {"never is true"}).arm, ir::kNone);
  EXPECT_FALSE(barrierOf("s > 0 is true", {"never is true", "left is true"}).isOnly);
}

TEST_F(Nested, WhatLiesInADeadArmIsDeadAndNothingElse) {
  EXPECT_EQ(decided["o > 0 is true"].status, ir::Status::Unreachable);
  EXPECT_NE(decided["o > 0 is true"].reason.find("`never`"), std::string::npos);
  EXPECT_NE(decided.cycleOf("s > 0 is true"), 0U);
}

}  // namespace
}  // namespace tecs::engine

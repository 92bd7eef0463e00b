#include "testing/program.h"

namespace tecs::testing {
namespace {

TEST_F(Program, InspectShowsPortsMachinesAndObjectives) {
  ASSERT_EQ(shell(R"("$0" inspect mirror --assume 'ctrl == LOCKED' --property 'carState == LOCKED')"), 0) << output;
  for (const char* line : {"Generator: KCG 6.6\nOperators: WingMirrorControl_CarControl\n",
                           "Root: CarControl::WingMirrorControl (C function WingMirrorControl_CarControl)",
                           "  CarControl::WingMirrorControl/ctrl: Lock {UNLOCKED, LOCKED}\n",
                           "CAR_IS_LOCKED -> CAR_IS_UNLOCKED (strong, priority 1)\n", "Objectives: 26\n",
                           "Assumption: ctrl == LOCKED\nProperty: carState == LOCKED\n", "supplied: kcg_assign.h"})
    EXPECT_TRUE(says(line)) << line << " in\n" << output;
  EXPECT_FALSE(exists(folder / "tecs-out"));
}

TEST_F(Program, InspectListsTheOperatorsWhenTheRootIsUnclear) {
  write("two/a.c", "int first(int a) { return a; }\nint second(int b) { return b; }\n");
  EXPECT_EQ(shell(R"("$0" inspect two)"), 2);
  EXPECT_TRUE(says("Operators: first, second\n")) << output;
  EXPECT_TRUE(says("--root")) << output;
}

}  // namespace
}  // namespace tecs::testing

// Tests for a target whose reals are not quite this machine's, and for tools that read less than SCADE Test.

#include "testing/program.h"

namespace tecs::testing {
namespace {

constexpr const char* kScaled = R"(#ifndef SCALE
#define SCALE 1.0
#endif
#ifndef OFFSET
#define OFFSET 0
#endif
int count;
double step(signed char level) {
  count = 1000000000 + OFFSET;
  return (level > 9 ? -1000.0 : 0.001) * SCALE;
}
)";

TEST_F(Program, AToleranceIsRelativeAndOnlyForRealsInEachFormat) {
  write("code/step.c", kScaled);
  ASSERT_EQ(tecs("generate code --tolerance 1e-6 --format csv,c -o out"), 0) << output;
  for (const auto& [define, status] :
       {std::pair("SCALE=1.0000005", 0), std::pair("SCALE=1.000002", 1), std::pair("OFFSET=1", 1)}) {
    const std::string flag = std::string(" -D") + define;
    EXPECT_EQ(tecs("replay code out/tests/test_001.sss" + flag), status) << define << output;
    EXPECT_EQ(tecs("replay code out/tests/test_001.csv" + flag), status) << define << output;
    EXPECT_EQ(shell("cd out/c && cc @cc.args -o tests" + flag + " && ./tests 1"), status) << define << output;
  }
  EXPECT_EQ(tecs("generate code --tolerance 1e-6 --criterion mutation"), 2);
  EXPECT_TRUE(says("need exact checks")) << output;
  EXPECT_EQ(tecs("generate code --tolerance -1"), 2);
}

TEST_F(Program, AToleranceAlsoHoldsForTheNativeReplayOnAnotherProcessor) {
  write("code/step.c", kScaled);
  const std::string generate = R"(XDG_CACHE_HOME=$PWD/cache "$0" generate code -j 1 --run-with env)";
  EXPECT_EQ(shell("CC='cc -DSCALE=1.0000005' " + generate), 2) << output;
  EXPECT_TRUE(says("give --tolerance")) << output;
  EXPECT_EQ(shell("CC='cc -DSCALE=1.0000005' " + generate + " --tolerance 1e-6"), 0) << output;
  EXPECT_EQ(shell("CC='cc -DSCALE=1.000002' " + generate + " --tolerance 1e-6"), 2) << output;
  EXPECT_EQ(shell("CC='cc -DOFFSET=1' " + generate + " --tolerance 1e-6"), 2) << output;
}

TEST_F(Program, WholeValuesNameNoPartOfAPort) {
  write("code/step.c", R"(typedef struct { int a[12]; } Row;
Row step(Row in) { Row out = {{0}}; out.a[3] = in.a[7] == 5 ? 1 : in.a[7] == 6 ? 2 : 0; return out; })");
  const auto partsIn = [&](const std::string& out) { return shell("grep '^SSM::[a-z]* {' " + out + "/tests/*") == 0; };
  ASSERT_EQ(tecs("generate code -o parts"), 0) << output;
  EXPECT_TRUE(partsIn("parts"));
  ASSERT_EQ(tecs("generate code --whole-values -o whole"), 0) << output;
  EXPECT_FALSE(partsIn("whole")) << output;
  EXPECT_EQ(tecs("replay code whole/tests --fail-under 100"), 0) << output;
}

}  // namespace
}  // namespace tecs::testing

// What decides the exit status, and what other tools read.

#include "testing/program.h"

namespace tecs::testing {
namespace {

TEST_F(Program, AFindingFailsTheRunOnlyOnRequestAndItsSuggestionRemovesIt) {
  ASSERT_EQ(tecs("generate code"), 0) << output;
  EXPECT_TRUE(
      says("step.c:4: division-by-zero (findings/division_001.sss); if the plant rules it out, "
           "--assume 'parts != 0'\n"))
      << output;
  EXPECT_EQ(report("tecs-out")["findings"][0]["suggestion"], "parts != 0");
  EXPECT_EQ(tecs("generate code --fail-on-findings"), 1) << output;
  EXPECT_EQ(tecs("generate code --fail-on-findings --assume 'parts != 0'"), 0) << output;
}

TEST_F(Program, AnOverflowSuggestsBoundsOnTheExtremeInputs) {
  write("code/step.c", "int step(int a) { return a * a; }");
  ASSERT_EQ(tecs("generate code"), 0) << output;
  EXPECT_EQ(report("tecs-out")["findings"][0]["extreme_inputs"], true);
  EXPECT_EQ(report("tecs-out")["findings"][0]["suggestion"], "abs(a) <= 30000");
  EXPECT_EQ(tecs("generate code --fail-on-findings --assume 'abs(a) <= 30000'"), 0) << output;
}

TEST_F(Program, TheFuzzerCoversWhatIsEasyAndProvesNothing) {
  write("code/step.c", "int step(unsigned char a) {\n if (a > 300) return 2;\n return a > 100 ? 1 : 0;\n}\n");
  // It cannot tell that nothing is left to find, so it is stopped once it has had the time for one round.
  ASSERT_EQ(tecs("generate code --engine fuzz --criterion branch --time-limit 3"), 0) << output;
  const nlohmann::json summary = report("tecs-out")["summary"];
  EXPECT_EQ(summary["covered"], 3);
  EXPECT_EQ(summary["unreachable"], 0);
  EXPECT_EQ(summary["undecided"], 1);
}

TEST_F(Program, TheTracefileHasWhatIsCoveredAndLeavesOutWhatIsUnreachable) {
  write("code/step.c", R"(int step(unsigned char a) {
  if (a > 300) return 2;
  if (a > 100)
    return a > 200 ? 1 : 3;
  return 0;
})");
  write("low.sss", "SSM::set a 1\nSSM::cycle\n");
  const std::string heading = "TN:\nSF:" + (folder / "code/step.c").string() + "\n";
  ASSERT_EQ(tecs("replay code low.sss --criterion branch -o low"), 0) << output;
  EXPECT_EQ(read("low/coverage.info"),
            heading +
                "BRDA:2,0,0,0\nBRDA:2,0,1,1\nBRDA:3,0,0,0\nBRDA:3,0,1,1\nBRDA:4,0,0,-\nBRDA:4,0,1,-\nBRF:6\nBRH:2\n"
                "DA:2,1\nDA:3,1\nDA:4,0\nLF:3\nLH:2\nend_of_record\n");
  ASSERT_EQ(tecs("generate code --criterion branch -o all"), 0) << output;
  EXPECT_EQ(read("all/coverage.info"),
            heading +
                "BRDA:2,0,0,1\nBRDA:3,0,0,1\nBRDA:3,0,1,1\nBRDA:4,0,0,1\nBRDA:4,0,1,1\nBRF:5\nBRH:5\n"
                "DA:2,1\nDA:3,1\nDA:4,1\nLF:3\nLH:3\nend_of_record\n");
}

TEST_F(Program, ACompilerThatDisagreesGivesThreeAndNoTest) {
  write("code/step.c", "#ifndef OFFSET\n#define OFFSET 0\n#endif\nint step(short a) { return a + OFFSET; }\n");
  write("other-cc", "#!/bin/sh\nexec cc -DOFFSET=1 \"$@\"\n");
  write("a.sss", "SSM::set a 1\nSSM::cycle\n");
  ASSERT_EQ(shell("chmod +x other-cc"), 0);
  for (const std::string command : {"generate code", "generate code --all", "replay code a.sss --update"}) {
    EXPECT_EQ(shell(R"(CC=$PWD/other-cc XDG_CACHE_HOME=$PWD/cache "$0" )" + command + " -j 1 -o out"), 3) << output;
    EXPECT_TRUE(says("a fault of tecs itself: tecs and the compiled code disagree")) << output;
    EXPECT_EQ(shell("! find out -name '*.sss' | grep ."), 0) << output;
  }
}

TEST_F(Program, FilesInAnotherCodePageGetANote) {
  write("code/justifications.toml",
        "[[justification]]\nid = 'x'\nfingerprint = 'y'\nreviewer = '\xce\xf2'\nreason = 'r'\n");
  for (const std::string name : {"a", "b"}) write("suite/" + name + ".sss", "# \xe9\nSSM::set parts 1\nSSM::cycle\n");
  ASSERT_EQ(tecs("replay code suite"), 0) << output;
  EXPECT_TRUE(says("Note: code/justifications.toml:4 is not UTF-8")) << output;
  EXPECT_TRUE(says("Note: suite/a.sss:1 is not UTF-8")) << output;
  EXPECT_TRUE(says("The same holds for 1 more file.")) << output;
}

}  // namespace
}  // namespace tecs::testing

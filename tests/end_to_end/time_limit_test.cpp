// In each of these tests, something would go on for hours, so it passes only if tecs ends that.

#include <fmt/format.h>

#include "testing/program.h"

namespace tecs::testing {
namespace {

class TimeLimit : public Program {
 protected:
  TimeLimit() {
    write("code/step.c", "int step(unsigned char a) {\n if (a > 300) return 2;\n return a > 100 ? 1 : 0;\n}\n");
    write("slow-cc",
          "#!/bin/sh\n[ \"$1\" = --version ] && exec cc --version\ntouch compiling\nwhile [ -e \"$0\" ]; do sleep 0.2; "
          "done\n");
    permissions(folder / "slow-cc", std::filesystem::perms::owner_all);
  }

  /// With a compiler that does not end until the test's folder is removed.
  static std::string slowly(const std::string& arguments) {
    return R"(CC=$PWD/slow-cc XDG_CACHE_HOME=$PWD/cache "$0" )" + arguments + " -j 1";
  }

  /// Its one file takes Clang 2^40 steps, in constant memory.
  void writeEndlessCode() {
    std::string code = "#define M0\n";
    for (int i = 1; i <= 40; ++i) code += fmt::format("#define M{0} M{1} M{1}\n", i, i - 1);
    write("code/step.c", code + "M40 int step(int a) { return a; }\n");
  }
};

TEST_F(TimeLimit, HoldsWhileTheCodeIsRead) {
  writeEndlessCode();
  EXPECT_EQ(shell(R"(TMPDIR=$PWD "$0" generate code --time-limit 0.1)"), 2);
  EXPECT_TRUE(says("the time limit of 0.1 s ran out while the code was being read")) << output;
}

TEST_F(TimeLimit, SigtermHoldsWhileTheCodeIsRead) {
  writeEndlessCode();
  // The output folder of --all appears just before the code is read.
  EXPECT_EQ(shell(R"({ TMPDIR=$PWD "$0" generate code --all -o out & }
until ls -d out || ! kill -0 $!; do sleep 0.1; done; kill -TERM $!; wait $!)"),
            2);
  EXPECT_TRUE(says("interrupted while the code was being read")) << output;
}

TEST_F(TimeLimit, SigtermEndsTheWaitForTheCompilerAndNoUncheckedTestIsWritten) {
  ASSERT_EQ(shell("{ " + slowly("generate code --time-limit 3000") + R"( & }
until ls compiling || ! kill -0 $!; do sleep 0.1; done; kill -TERM $!; wait $!)"),
            0)
      << output;
  EXPECT_TRUE(says("What is not checked is not written")) << output;
  EXPECT_EQ(report("tecs-out")["summary"]["covered"], 0);
  EXPECT_FALSE(exists(folder / "tecs-out/tests"));
}

TEST_F(TimeLimit, AReplayThatCannotBeCheckedGivesNoVerdict) {
  write("a.sss", "SSM::cycle\n");
  EXPECT_EQ(shell(slowly("replay code a.sss --time-limit 1")), 2);
  EXPECT_TRUE(says("--time-limit")) << output;
  EXPECT_FALSE(exists(folder / "tecs-out/report.json"));
}

TEST_F(TimeLimit, HoldsForAProjectWhoseOperatorIsStillAtWork) {
  ASSERT_EQ(shell(slowly("generate code --all --time-limit 1")), 0) << output;
  EXPECT_EQ(report("tecs-out")["summary"]["not_run"], 1);
}

}  // namespace
}  // namespace tecs::testing

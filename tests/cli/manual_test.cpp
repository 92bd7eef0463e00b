#include "testing/program.h"

namespace tecs::testing {
namespace {

TEST_F(Program, CompletesCommandsFlagsAndValues) {
  ASSERT_EQ(shell(R"("$0" completion > tecs.bash)"), 0) << output;
  const auto completed = [&](const std::string& line) {
    const std::string script = R"(source "$0"; COMP_WORDS=($1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _tecs
                                  echo -n "${COMPREPLY[*]}")";
    return runProcess({"bash", "-c", script, folder / "tecs.bash", line}, 300).output;
  };
  EXPECT_EQ(completed("tecs gen"), "generate");
  EXPECT_EQ(completed("tecs generate --sh"), "--shard");
  EXPECT_EQ(completed("tecs generate --criterion branch,mc"), "branch,mcdc");
}

TEST_F(Program, TheManPageHasTheFlags) {
  ASSERT_EQ(shell(R"("$0" man)"), 0);
  EXPECT_TRUE(says(R"(\-\-shard)")) << output;
}

}  // namespace
}  // namespace tecs::testing

// The two styles of a suite, and how one is extended.

#include <gmock/gmock.h>

#include "testing/program.h"

namespace tecs::testing {
namespace {

using nlohmann::json;
using ::testing::ElementsAre;

constexpr const char* kValve = R"(int open;
int step(int level, int manual) {
  if (level > 90) open = 1;
  if (manual == 7) open = 0;
  if (open > 1) return 5;
  return open;
}
)";

std::vector<std::string> valuesOf(const json& list, const char* key) {
  std::vector<std::string> values;
  for (const json& entry : list) values.push_back(entry[key]);
  return values;
}

TEST_F(Program, AFocusedSuiteCoversWhatAPackedOneDoesAndSaysWhatEachTestIsFor) {
  ASSERT_EQ(tecs("generate mirror -o packed"), 0) << output;
  ASSERT_EQ(tecs("generate mirror --style focused --format csv -o focused"), 0) << output;
  ASSERT_EQ(tecs("replay mirror focused -o replayed"), 0) << output;
  EXPECT_EQ(coveredIn("replayed"), coveredIn("packed"));
  const json focused = report("focused");
  ASSERT_GT(focused["tests"].size(), report("packed")["tests"].size());
  for (const json& test : focused["tests"]) {
    const auto isPurpose = [&](const json& objective) { return objective["id"] == test["purpose"]; };
    const json purpose = *std::find_if(focused["objectives"].begin(), focused["objectives"].end(), isPurpose);
    EXPECT_EQ(purpose["test"], test["file"]);
    EXPECT_EQ(purpose["cycle"], test["cycles"]);
    const std::string text = read("focused/" + test["file"].get<std::string>());
    EXPECT_TRUE(contains(text, "\n# Purpose: " + purpose["kind"].get<std::string>())) << text;
    EXPECT_EQ(countOf(text, "# Deciding cycle " + test["cycles"].dump() + ": "), 1) << text;
  }
}

TEST_F(Program, AFocusedTestIsNamedAfterItsPurpose) {
  write("code/step.c", kValve);
  ASSERT_EQ(tecs("generate code --style focused --criterion branch"), 0) << output;
  EXPECT_THAT(valuesOf(report("tecs-out")["tests"], "file"),
              ::testing::Contains(::testing::EndsWith("_manual_equals_7_is_true.sss")));
  EXPECT_EQ(tecs("generate code --style focused --no-minimize"), 2);
}

TEST_F(Program, ExtendingInPlaceKeepsTheOldTestsAndListsWhatChanged) {
  write("code/step.c", kValve);
  ASSERT_EQ(tecs("generate code --criterion branch --format csv -o out"), 0) << output;
  ASSERT_EQ(shell("echo '# Reviewed' >> out/tests/test_001.sss && cp -r out before"), 0);
  write("code/step.c", replaced(replaced(kValve, "if (open > 1) return 5;", "if (manual == -12345) return 6;"),
                                "level > 90", "level >= 90"));
  ASSERT_EQ(tecs("generate code --criterion branch --extend out -o out --certify"), 0) << output;
  EXPECT_TRUE(says("2 new, 2 gone, 2 changed")) << output;
  ASSERT_EQ(tecs("check code out"), 0) << output;
  EXPECT_TRUE(says("6 confirmed, 0 unconfirmed")) << output;
  shell("diff -r before/tests out/tests");
  EXPECT_EQ(output, "Only in out/tests: test_002.sss\n");
  EXPECT_EQ(countOf(read("out/suite.stp"), "<Record "), 2);

  const json changes = report("out")["changes"];
  EXPECT_THAT(valuesOf(changes["new"], "text"), ElementsAre("manual == -12345 is true", "manual == -12345 is false"));
  EXPECT_THAT(valuesOf(changes["gone"], "text"), ElementsAre("open > 1 is true", "open > 1 is false"));
  EXPECT_EQ(changes["changed"][0]["text"], "level >= 90 is true");
  EXPECT_EQ(changes["changed"][0]["was"]["text"], "level > 90 is true");

  ASSERT_EQ(tecs("generate code --criterion branch --extend out/suite.stp -o out"), 0) << output;
  EXPECT_TRUE(says("No objective has changed")) << output;
  EXPECT_EQ(report("out")["summary"]["tests"], 0);
  EXPECT_EQ(countOf(read("out/suite.stp"), "<Record "), 2);

  EXPECT_EQ(tecs("generate code --extend out/tests/test_001.sss -o out"), 2);
  EXPECT_TRUE(says("tests/test_002.sss would be lost")) << output;
}

TEST_F(Program, AnOldTestThatFailsIsKeptAndReported) {
  write("code/step.c", kValve);
  ASSERT_EQ(tecs("generate code -o out"), 0) << output;
  const std::string old = read("out/tests/test_001.sss");
  write("code/step.c", replaced(kValve, "open = 0", "open = 2"));
  EXPECT_EQ(tecs("generate code --extend out -o out"), 1) << output;
  EXPECT_EQ(read("out/tests/test_001.sss"), old);
  EXPECT_TRUE(says("it was unreachable")) << output;
  EXPECT_EQ(tecs("replay code out --update"), 1) << output;
  ASSERT_EQ(shell("cp tecs-out/updated/tests/* out/tests"), 0) << output;
  EXPECT_EQ(tecs("generate code --extend out -o out"), 0) << output;
}

TEST_F(Program, NewTestsInAnotherFolderTakeNoOldName) {
  write("old/test_007.sss", "SSM::set parts 1\nSSM::cycle\n");
  ASSERT_EQ(tecs("generate code --extend old -o more"), 0) << output;
  EXPECT_EQ(report("more")["tests"][1]["file"], "tests/test_008.sss");
  EXPECT_FALSE(report("more").contains("changes"));
}

}  // namespace
}  // namespace tecs::testing

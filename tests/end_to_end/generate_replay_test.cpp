#include "testing/program.h"

namespace tecs::testing {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

/// Its one decision needs a preimage of a hash, which no engine finds or rules out.
constexpr const char* kLock = R"(int step(unsigned long long key) {
  unsigned long long h = key;
  for (int i = 0; i < 12; ++i) h = (h ^ (h >> 29)) * (h | 0x9e3779b97f4a7c15ULL) + key;
  if (h == 0x0123456789abcdefULL) return 1;
  return 0;
}
)";

constexpr const char* kPaperTest = R"(SSM::set ctrl UNLOCKED
SSM::set wingMirrorData.automaticControl false
SSM::set wingMirrorData.mirrorState {(OPEN,OPEN)}
SSM::check carState UNLOCKED
SSM::check mirrorCommand {(OPEN, OPEN)}
SSM::cycle
SSM::set ctrl LOCKED
SSM::set wingMirrorData.automaticControl true
SSM::check carState LOCKED
SSM::check mirrorCommand {(CLOSED, CLOSED)}
SSM::cycle
)";

TEST_F(Program, ThePapersTestPassesAndExtendingItLeavesNothingOpen) {
  write("paper.sss", kPaperTest);
  ASSERT_EQ(tecs("replay mirror paper.sss -o replayed"), 0) << output;
  EXPECT_EQ(report("replayed")["records"][0]["checks"], 4);
  EXPECT_EQ(tecs("replay mirror paper.sss -o replayed --fail-under 100"), 1);

  ASSERT_EQ(tecs("generate mirror --extend paper.sss -o more"), 0) << output;
  const json more = report("more");
  EXPECT_EQ(more["summary"]["undecided"], 0);
  EXPECT_EQ(more["suites"][0]["covered"], coveredIn("replayed").size());
  EXPECT_GT(coveredIn("more").size(), coveredIn("replayed").size());
  ASSERT_EQ(shell("cp paper.sss more/tests"), 0);
  ASSERT_EQ(tecs("generate mirror --extend more -o rest"), 0) << output;
  EXPECT_EQ(report("rest")["summary"]["tests"], 0);
}

TEST_F(Program, AFailedCheckIsNamedAndUpdatedInACopy) {
  const std::string stale = replaced(kPaperTest, "(CLOSED, CLOSED)", "(CLOSED, OPEN)");
  write("<a>.sss", stale);
  EXPECT_EQ(tecs("replay mirror '<a>.sss' --update"), 1);
  EXPECT_TRUE(says("<a>.sss:10: cycle 2: CarControl::WingMirrorControl/mirrorCommand[1]: expected OPEN, actual CLOSED"))
      << output;
  EXPECT_EQ(report("tecs-out")["records"][0]["failures"][0]["line"], 10);
  EXPECT_TRUE(contains(read("tecs-out/junit.xml"), R"(tests="1" failures="1" errors="0")"));
  EXPECT_TRUE(contains(read("tecs-out/junit.xml"), R"(name="&lt;a)"));
  EXPECT_EQ(read("<a>.sss"), stale);
  EXPECT_EQ(tecs("replay mirror tecs-out/updated"), 0) << output;
  EXPECT_EQ(read("tecs-out/updated/<a>.sss"), kPaperTest);
}

TEST_F(Program, EveryFormatReplaysWithTheCoverageClaimed) {
  ASSERT_EQ(tecs("generate mirror --format csv -o out"), 0) << output;
  ASSERT_EQ(shell("mkdir csv && cp out/tests/*.csv csv"), 0);
  ASSERT_GT(coveredIn("out").size(), 10);
  for (const std::string suite : {"out", "out/tests", "out/suite.stp", "csv"}) {
    ASSERT_EQ(tecs("replay mirror " + suite + " -o again"), 0) << output;
    EXPECT_EQ(coveredIn("again"), coveredIn("out")) << suite;
    EXPECT_EQ(report("again")["summary"]["cycles"], report("out")["summary"]["cycles"]) << suite;
  }
}

TEST_F(Program, OneJobRepeatsByteForByte) {
  ASSERT_EQ(tecs("generate code -o a"), 0) << output;
  ASSERT_EQ(tecs("generate code -o b"), 0) << output;
  EXPECT_EQ(shell("diff -r a/tests b/tests && diff -r a/findings b/findings && cmp a/suite.stp b/suite.stp"), 0)
      << output;
}

TEST_F(Program, WitnessesFailWhenReplayed) {
  ASSERT_EQ(tecs("generate code --property 'level != 77' -o out"), 1) << output;
  EXPECT_EQ(tecs("replay code out/findings/property_001.sss"), 0) << output;
  EXPECT_EQ(tecs("replay code out/findings/property_001.sss --property 'level != 77'"), 1) << output;
  EXPECT_EQ(report("tecs-out")["properties"][0]["status"], "violated");
  EXPECT_EQ(tecs("replay code out/findings/division_001.sss"), 1);
  EXPECT_TRUE(says("run-time error: division-by-zero at step.c:4")) << output;
  EXPECT_EQ(report("tecs-out")["findings"][0]["line"], 4);
}

TEST_F(Program, BadInputGivesTwoAndLeavesEarlierResults) {
  ASSERT_EQ(tecs("generate code"), 0) << output;
  const std::string earlier = read("tecs-out/report.json");
  write("bad.sss", "SSM::cycle 0\nSSM::set levle 1\n");
  write("bad.toml", "\n\ntime_limt = 3\n");
  write("broken/step.c", "int step(int a) {\n return a +; }\n");
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"generate nowhere", "nowhere"},
      {"generate broken --root step", "step.c:2"},
      {"generate code --criterion lines", "lines"},
      {"generate code --config bad.toml", "bad.toml:3: there is no setting 'time-limt'"},
      {"generate code --extend bad.sss", "bad.sss:2: 'levle' is no input"},
      {"generate code --extend tecs-out/findings", "would replace this suite"},
      {"generate code --justifications bad.toml", "bad.toml:3: start each entry"},
      {"replay code bad.sss", "did you mean 'level'?"},
      {"replay code missing.stp", "missing.stp"}};
  for (const auto& [arguments, message] : cases) {
    EXPECT_EQ(tecs(arguments), 2) << arguments;
    EXPECT_TRUE(says(message)) << output;
  }
  EXPECT_EQ(read("tecs-out/report.json"), earlier);
}

TEST_F(Program, NoFileOfTheUsersIsLost) {
  write("taken/report.json", "mine");
  EXPECT_EQ(tecs("generate code -o taken"), 2);
  EXPECT_EQ(read("taken/report.json"), "mine");

  write("tecs-out/tests/notes.txt", "mine");
  ASSERT_EQ(tecs("generate code"), 0) << output;
  write("tecs-out/tests/test_001.sss", "edited");
  write("tecs-out/findings/division_001.sss", "edited too");
  ASSERT_EQ(tecs("generate code --assume 'parts != 0'"), 0) << output;
  EXPECT_EQ(read("tecs-out/tests/test_001.sss.edited"), "edited");
  ASSERT_EQ(tecs("replay code tecs-out"), 0) << output;
  EXPECT_EQ(coveredIn("tecs-out/replay"), coveredIn("tecs-out"));
  EXPECT_TRUE(contains(read("tecs-out/tests/test_001.sss"), "SSM::cycle"));
  EXPECT_EQ(read("tecs-out/tests/notes.txt"), "mine");
  EXPECT_EQ(read("tecs-out/findings/division_001.sss"), "edited too");
}

TEST_F(Program, TheTimeLimitAndCtrlCWriteWhatWasFound) {
  write("code/step.c", kLock);
  ASSERT_EQ(tecs("generate code --time-limit 2 --fail-under 100 -o late"), 1) << output;
  EXPECT_GT(report("late")["summary"]["undecided"], 0);
  EXPECT_EQ(report("late")["interrupted"], false);
  // The hidden folder appears just before the search starts.
  ASSERT_EQ(shell(R"({ "$0" generate code --jobs 1 -o cut & }
until ls -d cut/.tecs-staging-* || ! kill -0 $!; do sleep 0.1; done; kill -INT $!; wait $!)"),
            0)
      << output;
  EXPECT_EQ(report("cut")["interrupted"], true);
  EXPECT_EQ(report("cut")["summary"]["unreachable"], 0);
}

TEST_F(Program, ARunClearsUpAfterAKilledOneButNotAfterALiveOne) {
  write("out/.tecs-staging-1/0", "abandoned");
  write("out/.tecs-staging-2/0", "in use");
  ASSERT_EQ(shell(R"(flock out/.tecs-staging-2 "$0" generate code -o out)"), 0) << output;
  EXPECT_FALSE(fs::exists(folder / "out/.tecs-staging-1"));
  EXPECT_EQ(read("out/.tecs-staging-2/0"), "in use");
}

TEST_F(Program, MutateListsWhatSurvivesUntilTheSuiteIsExtended) {
  write("code/step.c", "int step(int level) { return level > 90; }");
  write("weak/a.sss", "SSM::set level 0\nSSM::check result 0\nSSM::cycle\n");
  EXPECT_EQ(tecs("mutate code weak --fail-under 100 -o before"), 1) << output;
  EXPECT_TRUE(contains(read("before/survivors.txt"), "step.c:1: level > 90 becomes level >= 90"));
  EXPECT_FALSE(contains(read("before/survivors.txt"), "level < 90"));
  ASSERT_EQ(tecs("generate code --criterion mutation -o strong"), 0) << output;
  EXPECT_EQ(tecs("mutate code strong/tests --fail-under 100 -o after"), 0) << output;
  EXPECT_EQ(read("after/survivors.txt"), "");
}

TEST_F(Program, AJustificationIsNoProofAndGoesStale) {
  write("low.sss", "SSM::set parts 1\nSSM::cycle\n");
  ASSERT_EQ(tecs("replay code low.sss"), 0) << output;
  const json before = report("tecs-out");
  const json& open = before["objectives"][0];
  ASSERT_EQ(open["text"], "level > 90 is true");
  write("code/justifications.toml", "[[justification]]\nid = " + open["id"].dump() + "\nfingerprint = " +
                                        open["fingerprint"].dump() + "\nreviewer = 'R'\nreason = 'It saturates.'\n");
  write("code/step.c", std::string("/* generated again */\n") + kGate);
  ASSERT_EQ(tecs("replay code low.sss"), 0) << output;
  EXPECT_EQ(report("tecs-out")["objectives"][0]["justification"], "It saturates.");
  EXPECT_EQ(report("tecs-out")["summary"]["undecided"], before["summary"]["undecided"]);

  write("code/step.c", replaced(kGate, "12", "13"));
  ASSERT_EQ(tecs("replay code low.sss"), 0) << output;
  EXPECT_TRUE(says("the code has changed since the review")) << output;
  EXPECT_FALSE(report("tecs-out")["objectives"][0].contains("justification"));
  ASSERT_EQ(tecs("generate code"), 0) << output;
  EXPECT_EQ(report("tecs-out")["justifications"][0]["stale"], "a test now covers the objective");
}

}  // namespace
}  // namespace tecs::testing

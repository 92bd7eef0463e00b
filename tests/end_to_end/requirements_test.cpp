#include <gmock/gmock.h>

#include "testing/program.h"

namespace tecs::testing {
namespace {

using nlohmann::json;
using ::testing::HasSubstr;
using ::testing::Not;

// The lamp comes on in the fourth cycle of a press or a call.
constexpr const char* kLamp = R"(#include <assert.h>
static int count;
_Bool step(_Bool press, _Bool call, int level) {
  if (!press && !call) count = 0; else if (count < 4) count++;
  assert(!(count > 9) || level == 0);
  assert(!press || count > 0);
  if (level == 77) return 1;
  return count == 4;
}
)";

class Requirements : public Program {
 protected:
  Requirements() { write("code/step.c", kLamp); }

  void require(const std::string& property, const std::string& key = "property") {
    const std::string id = "R" + std::to_string(++count_);
    write("code/tecs.toml", read("code/tecs.toml") + "[[requirement]]\nid = '" + id + "'\ntext = 'Be right.'\n" + key +
                                " = '" + property + "'\n");
  }
  json requirement(size_t index, const std::string& out = "out") const { return report(out)["requirements"][index]; }

 private:
  int count_ = 0;
};

TEST_F(Requirements, EachGetsAVerdictAndTestsOfItsOwnWhichTheCheckerConfirms) {
  require("press || call => within(3, result || !(press || call))");
  require("press && !press => result");
  ASSERT_EQ(tecs("generate code --certify -o out --goal 'held(6, result)' --goal 'level > 1 && level < 2'"), 0)
      << output;
  EXPECT_THAT(output, HasSubstr("R1: proved, exercised"));
  EXPECT_THAT(output, HasSubstr("R2: proved, but vacuous"));
  EXPECT_EQ(requirement(0)["vacuous"], false);
  EXPECT_EQ(requirement(1)["vacuous"], true);
  const json all = report("out");
  size_t covered = 0;
  for (const json& situation : all["situations"]) {
    if (situation.value("requirement", "") != "R1") continue;
    ASSERT_EQ(situation["status"], "covered") << situation;
    EXPECT_THAT(situation["test"].get<std::string>(), HasSubstr("_R1.sss"));
    EXPECT_THAT(read("out/" + situation["test"].get<std::string>()), HasSubstr("# Requirement R1: Be right."));
    ++covered;
  }
  EXPECT_EQ(covered, 5);
  EXPECT_EQ(all["goals"][0]["cycle"], 6);
  EXPECT_EQ(all["goals"][1]["status"], "unreachable");
  EXPECT_THAT(read("out/trace.csv"), HasSubstr(R"(,"level == 77 is true",,"no requirement")"));
  ASSERT_EQ(tecs("check code out"), 0) << output;
  EXPECT_THAT(output, HasSubstr(" 0 unconfirmed, 0 refuted"));

  write("out/report.json", replaced(read("out/report.json"), "\"cycle\": 6", "\"cycle\": 5"));
  EXPECT_EQ(tecs("check code out"), 1) << output;
}

TEST_F(Requirements, ADeadlineThatIsOneCycleTooTightIsViolatedByAShortTest) {
  require("press => within(2, result || !press)");
  ASSERT_EQ(tecs("generate code -o out"), 1) << output;
  const std::string witness = "out/" + requirement(0)["witness"].get<std::string>();
  EXPECT_THAT(read(witness), HasSubstr("# Requirement R1"));
  for (const char* lane : {"violated", "condition", "press", "result"})
    EXPECT_THAT(read("out/report.html"), HasSubstr(std::string("<title>") + lane + "</title>"));
  ASSERT_EQ(tecs("replay code " + witness + " -o again"), 1) << output;
  EXPECT_THAT(output, HasSubstr("the requirement R1 is violated"));
  EXPECT_EQ(report("again")["summary"]["cycles"], 3);
}

TEST_F(Requirements, ADeadlineWithTimeToSpareGetsTheLongestWait) {
  require("press => within(7, result || !press)");
  ASSERT_EQ(tecs("generate code -o out"), 0) << output;
  const json edge = report("out")["situations"].back();
  EXPECT_EQ(edge["status"], "unreachable");
  ASSERT_EQ(edge["longest_wait"]["cycles"], 3);
  EXPECT_THAT(read("out/" + edge["longest_wait"]["test"].get<std::string>()),
              HasSubstr("requirement R1: the longest wait that was found ends, after 3 cycles"));
}

TEST_F(Requirements, APlainPropertyIsFlaggedVacuousTooAndGetsNoTests) {
  ASSERT_EQ(tecs("generate code -o out --property 'held(4, press) && !result => level == 3' "
                 "--property 'held(4, press) => result'"),
            0)
      << output;
  EXPECT_EQ(report("out")["properties"][0]["vacuous"], true);
  EXPECT_EQ(report("out")["properties"][1]["vacuous"], false);
  EXPECT_FALSE(std::filesystem::exists(folder / "out/trace.csv"));
}

TEST_F(Requirements, NeitherAProofNorVacuityRestsOnAGuess) {
  write("code/step.c",
        "int armed;\nvoid arm(void) { armed = 1; }\nstatic int fired;\n"
        "int step(int a) { if (armed && a) fired = 1; if (a == 9) armed = 0; return fired; }\n");
  require("result == 0");
  require("result == 1 => result > 0");
  ASSERT_EQ(tecs("generate code -o out"), 0) << output;
  EXPECT_EQ(requirement(0)["status"], "undecided");
  EXPECT_EQ(requirement(1)["status"], "proved");
  EXPECT_EQ(requirement(1)["vacuous"], false);
  ASSERT_EQ(tecs("generate code -o out --fixed armed"), 0) << output;
  EXPECT_EQ(requirement(0)["status"], "proved");
  EXPECT_EQ(requirement(1)["vacuous"], true);
}

TEST_F(Requirements, ReplayNamesThoseNeverExercisedAndExtendAddsOnlyTheirTests) {
  require("held(4, press) => result");
  require("held(4, call) => result");
  write("mine.sss",
        "SSM::set press true\nSSM::cycle 3\nSSM::set press false\nSSM::cycle\n"
        "SSM::set press true\nSSM::cycle 4\n");
  ASSERT_EQ(tecs("replay code mine.sss -o out"), 0) << output;
  EXPECT_THAT(output, HasSubstr("Never exercised: R2."));
  EXPECT_EQ(requirement(0)["status"], "passed");
  EXPECT_EQ(requirement(0)["tests"].size(), 1);
  EXPECT_EQ(requirement(1)["status"], "undecided");
  ASSERT_EQ(tecs("generate code --extend mine.sss -o more"), 0) << output;
  EXPECT_EQ(requirement(0, "more")["tests"], requirement(0)["tests"]);
  EXPECT_THAT(requirement(1, "more")["tests"].dump(), HasSubstr("_R2.sss"));
}

TEST_F(Requirements, AnAssertOrAnOutputMayBeTheObserver) {
  require("step.c:5", "observer");
  require("step.c:6", "observer");
  require("step", "observer");
  require("result", "observer");
  ASSERT_EQ(tecs("generate code -o out --certify"), 1) << output;
  EXPECT_EQ(requirement(0)["vacuous"], true);
  EXPECT_EQ(requirement(1)["status"], "proved");
  EXPECT_THAT(read("out/" + requirement(1)["tests"][0].get<std::string>()), HasSubstr("press true"));
  EXPECT_EQ(requirement(2)["properties"].size(), 2);
  EXPECT_EQ(requirement(2)["vacuous"], false);
  EXPECT_EQ(requirement(3)["status"], "violated");
  ASSERT_EQ(tecs("check code out"), 0) << output;
  EXPECT_THAT(output, HasSubstr(" 0 unconfirmed, 0 refuted"));
  require("step.c:7", "observer");
  EXPECT_EQ(tecs("inspect code #"), 2);
  EXPECT_THAT(output, HasSubstr("requirement R5: there is no output, guarantee, assert"));
}

TEST_F(Requirements, AGuaranteeGoesByItsNameInTheModelAndItsConditionIsFoundAlongTheWires) {
  write("kcg/kcg_types.h", "typedef unsigned char kcg_bool;\n");
  write("kcg/Door.h", R"(#include "kcg_types.h"
    typedef struct { kcg_bool key; kcg_bool push; } inC_Door;
    typedef struct { kcg_bool open; kcg_bool _L1; kcg_bool _L2; kcg_bool G_1; } outC_Door;
    extern void Door(inC_Door *inC, outC_Door *outC);)");
  write("kcg/Door.c", R"(#include "Door.h"
    void Door(inC_Door *inC, outC_Door *outC) {
      outC->open = inC->key & inC->push;
      outC->_L1 = !outC->open;
      outC->_L2 = outC->_L1 | inC->key;
      outC->G_1 = outC->_L2;
    })");
  write("kcg/kcg_trace.xml", R"(<Model><RootNode scadeName="Door" targetCycleFct="Door">
    <Output scadeName="open" targetName="open"/><Guarantee scadeName="Locked" targetName="G_1"/></RootNode></Model>)");
  write("r.csv", "id,text,observer\nD,It needs the key.,Locked\n");
  ASSERT_EQ(tecs("generate kcg --requirements r.csv --certify -o out"), 0) << output;
  EXPECT_EQ(requirement(0)["status"], "proved");
  EXPECT_THAT(read("out/tests/test_001_D.sss"), HasSubstr("open true"));
  ASSERT_EQ(tecs("check kcg out"), 0) << output;
  EXPECT_THAT(output, HasSubstr(" 0 unconfirmed, 0 refuted"));
}

TEST_F(Requirements, AMistakeNamesItsFileItsLineAndItsColumn) {
  write("r.csv", "id;property\nA;press\nB;press => within(3, reslt)\n");
  EXPECT_EQ(tecs("generate code --requirements r.csv"), 2);
  EXPECT_THAT(output, HasSubstr("r.csv:3: requirement B, column 20: there is no port"));
  write("r.csv", "id;property\nA;press\nA;call\n");
  EXPECT_EQ(tecs("generate code --requirements r.csv"), 2);
  EXPECT_THAT(output, HasSubstr("r.csv:3: requirement A has the same id as r.csv:2"));
}

TEST_F(Requirements, TheirTextStaysTextInEveryOutput) {
  write("r.csv",
        "id,text,property\n\"../<b>*/ [exit]\",\"=1+1;=2+2,@x <script>go()</script> */ \x1b[2J\nSSM::cycle 9 "
        "\\\",\"press "
        "=> within(3, result || !press)\"\n");
  ASSERT_EQ(tecs("generate code --requirements r.csv --certify --format csv,c -o out"), 0) << output;
  EXPECT_THAT(output, Not(HasSubstr("\x1b")));
  EXPECT_THAT(requirement(0)["text"].get<std::string>(), HasSubstr("<script>go()</script> */ \x1b[2J\nSSM"));
  EXPECT_THAT(read("out/report.html"), Not(HasSubstr("<script>go")));
  EXPECT_THAT(read("out/report.html"), Not(HasSubstr("<b>*/")));
  EXPECT_THAT(read("out/trace.csv"), HasSubstr(",\"'=1+1"));
  const std::string test = requirement(0)["tests"][0];
  EXPECT_THAT(test, ::testing::MatchesRegex("tests/[A-Za-z0-9_]+\\.sss"));
  for (const char* cell : {";=", ",@"})
    EXPECT_THAT(read("out/" + replaced(test, ".sss", ".csv")), Not(HasSubstr(cell)));
  ASSERT_EQ(tecs("replay code out/suite.stp -o again"), 0) << output;
  EXPECT_EQ(report("again")["summary"]["cycles"], report("out")["summary"]["cycles"]);
  EXPECT_EQ(tecs("check code out"), 0) << output;
}

TEST_F(Requirements, TheTenOfTheShuntingExampleAreProvedAndExercised) {
  create_directory_symlink(sourceFolder() / "examples/shunting", folder / "shunting");
  ASSERT_EQ(tecs("generate shunting --requirements shunting/requirements.csv --criterion state -o out"), 0) << output;
  const json all = report("out");
  ASSERT_EQ(all["requirements"].size(), 10);
  for (const json& each : all["requirements"]) EXPECT_EQ(each["status"], "proved") << each["id"];
  for (const json& each : all["situations"]) EXPECT_EQ(each["status"], "covered") << each["id"];
}

}  // namespace
}  // namespace tecs::testing

// --criterion model, on a small folder that is laid out as SCADE's instrumenter and KCG leave one.

#include <gmock/gmock.h>

#include "testing/program.h"

namespace tecs::testing {
namespace {

using nlohmann::json;
using ::testing::UnorderedElementsAre;

constexpr const char* kTypes = R"(/* $********** SCADE Suite KCG 64-bit 6.6 *$ */
#ifndef KCG_TYPES_H
#define KCG_TYPES_H
#include "libraries/SC65/libmtc/mtc.h"
typedef unsigned char kcg_bool;
#define kcg_true ((kcg_bool) 1)
#endif
)";

constexpr const char* kHeader = R"(/* $********** SCADE Suite KCG 64-bit 6.6 *$ */
#include "kcg_types.h"
#include "LATCHALL01_MTC.h"
#include "LATCHALL02_MTC.h"
typedef struct { int level; } inC_Pump;
typedef struct {
  /* ---------------------------  outputs  --------------------------- */
  kcg_bool on;
  /* -----------------------   local probes  ------------------------- */
  Result_MTC probe;
  outC_LATCHALL02_MTC path, inner;
  outC_LATCHALL01_MTC second, first, call;
} outC_Pump;
extern void Pump(inC_Pump *inC, outC_Pump *outC);
extern void Pump_init(outC_Pump *outC);
)";

constexpr const char* kCode = R"(/* $********** SCADE Suite KCG 64-bit 6.6 *$ */
#include "Pump.h"
/* Pump/ */
void Pump(inC_Pump *inC, outC_Pump *outC) {
  outC->on = inC->level > 90;
  LATCHALL02_MTC(outC->on, (kcg_bool) !outC->on, &outC->path);
  outC->probe = outC->path.Output1;
  if (outC->on) {
    LATCHALL01_MTC(kcg_true, &outC->first);
    LATCHALL01_MTC(kcg_true, &outC->call);
    LATCHALL02_MTC((kcg_bool) (inC->level >= 0), (kcg_bool) (inC->level < 0), &outC->inner);
  } else {
    LATCHALL01_MTC(kcg_true, &outC->second);
  }
}
void Pump_init(outC_Pump *outC) {
  outC->on = kcg_true;
  Result_MTC_init(&outC->probe);
  LATCHALL02_MTC_init(&outC->path);
}
)";

constexpr const char* kMapping = R"(<mapping><model>
<operator id="1" name="Pump" root="true">
  <instance name="1" op="11"><instance id="21" name="1" op="15"/></instance>
  <block name="IfBlock1">
    <branch name="else"><instance name="1" op="12"><instance id="22" name="1" op="16"/></instance></branch>
    <branch name="then">
      <instance name="2" op="12"><instance id="23" name="1" op="16"/></instance>
      <instance name="4" op="13"><instance id="24" name="1" op="16"/></instance>
      <instance name="4" op="18"><instance name="1" op="14"><instance id="25" name="1" op="15"/></instance></instance>
    </branch>
  </block>
</operator>
<package name="MTCEx"><package name="MTC_Observers">
  <operator id="11" name="Pump_PATHS1_MTC_OBS"/><operator id="12" name="CONTROL_MTC_OBS"/>
  <operator id="13" name="math_Abs_MTC_OBS"/><operator id="14" name="math_Abs_PATHS1_MTC_OBS"/>
</package></package>
<package name="MTC"><operator id="15" name="LATCHALL02"/><operator id="16" name="LATCHALL01"/></package>
<package name="math"><operator id="17" name="Abs"/><mono id="18" src="17"/></package>
</model><generated><struct name="outC_Pump">
  <field id="31" name="path"/><field id="32" name="second"/><field id="33" name="first"/>
  <field id="34" name="call"/><field id="35" name="inner"/>
</struct></generated>
<map modelId="21" generatedId="31"/><map modelId="22" generatedId="32"/><map modelId="23" generatedId="33"/>
<map modelId="24" generatedId="34"/><map modelId="25" generatedId="35"/></mapping>
)";

const std::string kModel = R"(<model><Model><operators>
<Operator index="1" name="Pump"><controls><IfBlock index="2" name="IfBlock1">
  <paths><Path index="3" name="$gt#1 -&gt; &lt;condition&gt;" criterionEntity="11"/></paths>
  <IfBranch index="4" name="then" criterionEntity="12">
    <calls><Call index="5" instance="4" criterionEntity="13" operator="7"/></calls>
  </IfBranch>
  <IfBranch index="6" name="else" criterionEntity="12"/>
</IfBlock></controls></Operator>
<Operator index="7" name="math::Abs#4@Pump"><paths><Path index="8" name="$if#2" criterionEntity="14"/></paths></Operator>
<Operator index="11" name="MTCEx::MTC_Observers::Pump_PATHS1_MTC_OBS"/>
<Operator index="12" name="MTCEx::MTC_Observers::CONTROL_MTC_OBS"/>
<Operator index="13" name="MTCEx::MTC_Observers::math_Abs_MTC_OBS"/>
<Operator index="14" name="MTCEx::MTC_Observers::math_Abs_PATHS1_MTC_OBS#1@math::Abs#4@Pump"/>
</operators></Model></model>
)";

const std::string kDefinitions = "<CriterionFile>" + kModel + R"(<criterions>
<Criterion criterionEntity="11"><elements>
  <Element name="True" coverageElement="3"/><Element name="False" coverageElement="3"/></elements></Criterion>
<Criterion criterionEntity="12"><elements><Element name="Activated"/></elements></Criterion>
<Criterion criterionEntity="13"><elements><Element name="Activated"/></elements></Criterion>
<Criterion criterionEntity="14"><elements>
  <Element name="Then" coverageElement="8"/><Element name="Else" coverageElement="8"/></elements></Criterion>
</criterions></CriterionFile>
)";

const std::string kRecords = "<CoverageFile>" + kModel + R"(<records>
<Record name="Low" rootNode="Pump">
  <historyEntries><HistoryEntry action="J:\Plant\Tests\LOW.sss" endCycle="1"/></historyEntries>
  <results><Result vector="01" resultEntity="3"/><Result vector="1" resultEntity="6"/></results>
</Record></records></CoverageFile>
)";

class ModelCoverage : public Program {
 protected:
  ModelCoverage() {
    write("inst/KCG/kcg_types.h", kTypes);
    write("inst/KCG/Pump.h", kHeader);
    write("inst/KCG/Pump.c", kCode);
    write("inst/KCG/mapping.xml", kMapping);
    write("inst/libmtcPlant/plant.cdf", kDefinitions);
    write("Tests/low.sss", "SSM::set Pump/level 3\nSSM::cycle\n");
    write("Tests/MC/run.crf", kRecords);
  }

  int run(const std::string& arguments) { return tecs(arguments + " --criterion model"); }

  std::vector<std::string> pointsThatAre(const std::string& status) const {
    std::vector<std::string> names;
    const json all = report("tecs-out");
    for (const json& objective : all["objectives"]) {
      if (objective["status"] == status) names.push_back(objective["text"]);
    }
    return names;
  }
};

TEST_F(ModelCoverage, EachPointIsAnObjectiveUnderScadesName) {
  ASSERT_EQ(run("generate inst/KCG"), 0) << output;
  EXPECT_THAT(pointsThatAre("covered"),
              UnorderedElementsAre("IfBlock1:$gt#1 -> <condition>: True", "IfBlock1:$gt#1 -> <condition>: False",
                                   "IfBlock1:then: Activated", "IfBlock1:else: Activated",
                                   "IfBlock1:then:math::Abs#4: Activated", "math::Abs#4/$if#2: Then"));
  EXPECT_THAT(pointsThatAre("unreachable"), UnorderedElementsAre("math::Abs#4/$if#2: Else"));
  EXPECT_FALSE(contains(read("tecs-out/tests/test_001.sss"), "Stub"));
}

TEST_F(ModelCoverage, TheCheckerConfirmsPointsAndNothingElseAsOne) {
  ASSERT_EQ(tecs("generate inst --criterion model,branch --certify"), 0) << output;
  ASSERT_EQ(tecs("check inst tecs-out"), 0) << output;
  EXPECT_TRUE(says("9 confirmed, 0 unconfirmed")) << output;
  write("tecs-out/report.json", replaced(read("tecs-out/report.json"), R"("kind": "branch")", R"("kind": "model")"));
  EXPECT_EQ(tecs("check inst tecs-out"), 1) << output;
  EXPECT_TRUE(says("on no point of model coverage")) << output;
}

TEST_F(ModelCoverage, ARecordIsReplayedAndCompared) {
  ASSERT_EQ(run("replay inst Tests/MC/run.crf"), 0) << output;
  EXPECT_THAT(pointsThatAre("covered"),
              UnorderedElementsAre("IfBlock1:$gt#1 -> <condition>: False", "IfBlock1:else: Activated"));
  EXPECT_TRUE(says("Of 1 test replayed from run.crf, 1 met the very points")) << output;

  write("Tests/low.sss", "SSM::set Pump/level 99\nSSM::cycle\n");
  ASSERT_EQ(run("replay inst Tests/MC/run.crf"), 0) << output;
  EXPECT_TRUE(says("run/Low meets 0 of the 2 points that SCADE recorded for it, and 4 more")) << output;
  EXPECT_EQ(pointsThatAre("covered").size(), 4);
}

TEST_F(ModelCoverage, ARecordWithoutItsScenariosIsTakenOnScadesWordAndSaysSo) {
  std::filesystem::remove(folder / "Tests/low.sss");
  ASSERT_EQ(run("generate inst --extend Tests/MC/run.crf"), 0) << output;
  EXPECT_TRUE(says("counts 2 points as covered on SCADE's word alone")) << output;
  EXPECT_EQ(report("tecs-out")["summary"]["undecided"], 0);
  EXPECT_EQ(report("tecs-out")["summary"]["cycles"], 1);
}

TEST_F(ModelCoverage, WhatDoesNotFitIsRefusedWithTheWayOut) {
  write("old.crf", replaced(kRecords, "$gt#1", "$gte#1"));
  write("wide.crf", replaced(kRecords, R"(vector="01")", R"(vector="011")"));
  write("cut.crf", kRecords.substr(0, 200));
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"replay inst old.crf", "another version of the model"},
      {"replay inst wide.crf", "wide.crf:18: this result"},
      {"replay inst cut.crf", "not well-formed XML"},
      {"generate mirror", "has none of its points"}};
  for (const auto& [arguments, message] : cases) {
    EXPECT_EQ(run(arguments), 2) << arguments;
    EXPECT_TRUE(says(message)) << output;
  }
  EXPECT_EQ(tecs("replay inst Tests/MC/run.crf"), 2);
  EXPECT_TRUE(says("give --criterion model")) << output;
}

TEST_F(ModelCoverage, PointsWithoutDefinitionsAreStillCounted) {
  std::filesystem::remove(folder / "inst/libmtcPlant/plant.cdf");
  ASSERT_EQ(run("generate inst"), 0) << output;
  EXPECT_EQ(pointsThatAre("covered").size(), 6);
  EXPECT_TRUE(says("are not SCADE's, since there is no .cdf")) << output;
}

TEST_F(ModelCoverage, APointThatTheCodeLacksStaysUndecided) {
  write("inst/KCG/Pump.c", replaced(kCode, "LATCHALL01_MTC(kcg_true, &outC->second);", ""));
  ASSERT_EQ(run("generate inst"), 0) << output;
  EXPECT_THAT(pointsThatAre("undecided"), UnorderedElementsAre("IfBlock1:else: Activated"));
}

}  // namespace
}  // namespace tecs::testing

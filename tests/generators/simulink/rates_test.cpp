// Models with several entry points.
#include "folders.h"
#include "scenario/suite.h"

namespace tecs::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// The fast rate adds 1 to the output, and the slow one 100.
Files twoRates(const std::string& fastTime, const std::string& slowTime, const std::string& start = "") {
  return model(
      "void vent_step0(void) " + fastTime + "\n{ vent_Y.flap += 1; }\nvoid vent_step1(void) " + slowTime +
          "\n{ vent_Y.flap += 100; }\nvoid vent_initialize(void) { " + start + " }\n",
      "void vent_step0(void);\nvoid vent_step1(void);\nstatic struct { int cLimit[2], TID[2]; } TaskCounters;\n");
}

std::vector<int64_t> fourCyclesOf(const Files& files, const std::string& root = "") {
  return resultsOf(loadFiles(files, root), {{0}, {0}, {0}, {0}});
}

TEST(SimulinkRates, RunAtTheSampleTimesOfTheirComments) {
  const Files files = twoRates("/* Sample time: [0.1s, 0.0s] */", "/* Sample time: [0.3s, 0.0s] */");
  EXPECT_THAT(fourCyclesOf(files), ElementsAre(101, 102, 103, 204));
  const project::Operator op = loadFiles(files);
  EXPECT_EQ(op.name, "vent");
  EXPECT_THAT(op.notes, Contains(HasSubstr("vent_step1 in one cycle of 3")));
  expectAgreesWithCompiler(op);
}

TEST(SimulinkRates, AnOffsetDelaysARate) {
  EXPECT_THAT(fourCyclesOf(twoRates("/* Sample time: [1.0E-5s, 0.0s] */", "/* Sample time: [2.0E-5s, 1.0E-5s] */")),
              ElementsAre(1, 102, 103, 204));
}

TEST(SimulinkRates, WithoutCommentsTheCountersGiveTheSchedule) {
  EXPECT_THAT(fourCyclesOf(twoRates("", "", "TaskCounters.cLimit[1] = 2;")), ElementsAre(101, 102, 203, 204));
  Files files = twoRates("", "");
  files["ert_main.c"] = R"(#include "vent.h"
    void rt_OneStep(void) {
      static int_T taskCounter[2] = { 0, 0 };
      vent_step0();
      if (taskCounter[1] == 0) vent_step1();
      taskCounter[1]++;
      if (taskCounter[1] == 3) taskCounter[1] = 0;
    })";
  EXPECT_THAT(fourCyclesOf(files), ElementsAre(101, 102, 103, 204));
}

TEST(SimulinkRates, InputsChooseWhereTheScheduleIsUnknown) {
  for (const Files& files : {twoRates("", ""), twoRates("", "", "TaskCounters.cLimit[1] = 2; TaskCounters.TID[1] = 1;"),
                             twoRates("/* Sample time: [0.2s, 0.0s] */", "/* Sample time: [0.3s, 0.0s] */")}) {
    const project::Operator op = loadFiles(files);
    EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("vent/co2", "vent/run_vent_step0", "vent/run_vent_step1"));
    EXPECT_THAT(resultsOf(op, {{0, 0, 1}, {0, 0, 0}, {0, 1, 0}}), ElementsAre(100, 100, 101));
  }
}

TEST(SimulinkRates, OneRateOrTheDispatcherCanStillBeTheRoot) {
  Files files = twoRates("/* Sample time: [1.0s, 0.0s] */", "/* Sample time: [2.0s, 0.0s] */");
  files["rtmodel.c"] = "#include \"vent.h\"\nvoid vent_step(int_T tid) { if (tid) vent_step1(); else vent_step0(); }";
  EXPECT_THAT(fourCyclesOf(files), ElementsAre(101, 102, 203, 204));
  EXPECT_THAT(fourCyclesOf(files, "vent_step0"), ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(namesOf(loadFiles(files, "vent_step").program.inputs), Contains("vent_step/tid"));
  const std::filesystem::path stored =
      folderWith({{"test_001.sss", "# vent_step, test_001\nSSM::set vent_step/tid 1\nSSM::cycle\n"}});
  EXPECT_EQ(scenario::operatorNamedBy(stored), "vent_step");
}

TEST(SimulinkRates, NoProofTakesItForGrantedThatARateIsNotInterrupted) {
  Files files = model(R"(
    typedef struct { boolean_T taken; int32_T buffer, own; } DW_vent_T;
    DW_vent_T vent_DW;
    void vent_step0(void) /* Sample time: [1.0s, 0.0s] */
    { if (!vent_DW.taken) vent_DW.buffer = vent_U.co2; }
    void vent_step1(void) /* Sample time: [2.0s, 0.0s] */
    {
      vent_DW.taken = 1; vent_Y.flap = vent_DW.buffer; vent_DW.taken = 0;
      if (vent_DW.own > 1) vent_Y.flap = 0;
      vent_DW.own = vent_Y.flap > 0;
    })",
                      "void vent_step0(void);\nvoid vent_step1(void);\n");
  files["rtmodel.c"] = "#include \"vent.h\"\nvoid vent_step(int_T tid) { if (tid) vent_step1(); else vent_step0(); }";
  for (const char* root : {"vent", "vent_step"}) {
    const Verdicts verdicts(files, {.root = root});
    EXPECT_THAT(verdicts.flagsFor("!vent_DW.taken is false"), ElementsAre("--fixed vent_DW.taken")) << root;
    EXPECT_TRUE(verdicts.proves("vent_DW.own > 1 is true")) << root;
  }
}

TEST(SimulinkEntryPoints, AnOutputFunctionAndAnUpdateFunctionAreOneStep) {
  const Files files = model(
      "static int32_T delay;\nvoid vent_update(void) { delay = vent_U.co2; }\n"
      "void vent_output(void) { vent_Y.flap = delay; }\nvoid vent_initialize(void) { delay = 7; }\n");
  EXPECT_THAT(resultsOf(loadFiles(files), {{1}, {2}}), ElementsAre(7, 1));
}

TEST(SimulinkEntryPoints, TheirCommentsOutlastTheirNames) {
  const project::Operator op = loadFiles(model(R"(static int32_T rest;
    void Filter_step(void) { rest++; }
    /* Model step function */
    void Ventilate(void) { Filter_step(); vent_Y.flap = rest; }
    /* Model initialize function */
    void PowerOn(void) { rest = 4; })"));
  EXPECT_EQ(op.name, "Ventilate");
  EXPECT_THAT(resultsOf(op, {{0}}), ElementsAre(5));
}

TEST(SimulinkEntryPoints, ExportedFunctionsHaveTheirOwnArguments) {
  const project::Operator op =
      loadFiles(bareModel("static int32_T level;\nvoid Show(int32_T *value) { *value = level; }\nvoid Set(uint8_T "
                          "value) { level = value; }\n",
                          "/* Exported entry point function */\nextern void Show(int32_T *value);\n"
                          "/* Exported entry point function */\nextern void Set(uint8_T value);\n"));
  EXPECT_THAT(namesOf(op.program.inputs), ::testing::SizeIs(3));
  EXPECT_THAT(namesOf(op.program.outputs), ::testing::SizeIs(1));
  EXPECT_THAT(resultsOf(op, {{9, 1, 1}, {3, 1, 1}}), ElementsAre(0, 9));
  expectAgreesWithCompiler(op);
}

}  // namespace
}  // namespace tecs::testing

// What each generator says must run first, what its ports are, and what it guarantees to a proof.
#include <gmock/gmock.h>

#include "testing/verdicts.h"

namespace tecs {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::Verdicts;

testing::Files simulink(const std::string& code, const std::string& declarations = "") {
  return {{"rtwtypes.h", "typedef int int32_T;\ntypedef unsigned char boolean_T;\n"},
          {"vent.h",
           "#include \"rtwtypes.h\"\ntypedef struct { int32_T co2; } ExtU_vent_T;\n"
           "typedef struct { int32_T flap; } ExtY_vent_T;\nextern ExtU_vent_T vent_U;\nextern ExtY_vent_T vent_Y;\n" +
               declarations},
          {"vent.c", "#include \"vent.h\"\nExtU_vent_T vent_U;\nExtY_vent_T vent_Y;\n" + code}};
}

TEST(EmbeddedCoder, TheInitializeFunctionRunsUnderAnyName) {
  for (const std::string head : {"void vent_init(void)", "/* Model initialize function */\nvoid bring_up(void)",
                                 "void vent_initialize(boolean_T firstTime)"}) {
    const Verdicts verdicts(simulink("static int32_T rest;\n" + head + " { rest = 5; }\n" +
                                     "void vent_step(void) { if (rest == 5) vent_Y.flap = vent_U.co2; }"));
    EXPECT_TRUE(verdicts.covers("rest == 5 is true")) << head;
    EXPECT_TRUE(verdicts.proves("rest == 5 is false")) << head;
  }
}

TEST(EmbeddedCoder, AnExportedSignalIsAnInput) {
  const Verdicts verdicts(simulink("int32_T Smoke;\nvoid vent_step(void) { if (Smoke > 70) vent_Y.flap = 9; }"));
  EXPECT_TRUE(verdicts.covers("Smoke > 70 is true"));
}

TEST(EmbeddedCoder, ThePortsAreFoundFromADispatcherOfRates) {
  testing::Files files =
      simulink("void vent_step1(void) { if (vent_U.co2 > 70) vent_Y.flap = 3; }", "void vent_step1(void);\n");
  files["rtmodel.c"] = "#include \"vent.h\"\nvoid vent_step(int tid) { if (tid == 1) vent_step1(); }";
  EXPECT_TRUE(Verdicts(files).covers("vent_U.co2 > 70 is true"));
}

TEST(EmbeddedCoder, ATunableParameterIsACalibrationAndABlocksStateIsNot) {
  testing::Files files = simulink(R"(
    struct P_vent_T_ { boolean_T boost; } vent_P = {0};
    typedef struct { int32_T n; } DW_vent_T;
    DW_vent_T vent_DW;
    void vent_terminate(void) { vent_DW.n = 9; }
    void vent_step(void) { if (vent_DW.n > 1) return; vent_DW.n = vent_U.co2 > 0; if (vent_P.boost) vent_Y.flap = 9; })");
  files["board.c"] = "VENDOR_TYPE port;";
  const Verdicts verdicts(files);
  EXPECT_THAT(verdicts.flagsFor("vent_P.boost is true"), ElementsAre("--fixed vent_P.boost"));
  EXPECT_TRUE(verdicts.proves("vent_DW.n > 1 is true"));
}

TEST(ScadeOne, TheElaborationRunsBeforeAnyInit) {
  const std::string banner = "/* $ Swan $ */\n";
  const testing::Files files{
      {"swan_types.h", banner + "#include \"swan_config.h\"\nextern swan_int32 TOP_Kiln;\n"},
      {"swan_consts.c", banner + "#include \"swan_types.h\"\nswan_int32 TOP_Kiln;\n"},
      {"swan_consts.h", banner},
      {"swan_elaboration.c", banner + "#include \"swan_types.h\"\nvoid swan_elaboration(void) { TOP_Kiln = 250; }\n"},
      {"Fire_Kiln.h", banner + "#include \"swan_types.h\"\nextern swan_int32 Fire_Kiln(swan_uint8 heat);\n"},
      {"Fire_Kiln.c", banner + "#include \"swan_consts.h\"\n#include \"Fire_Kiln.h\"\n"
                               "swan_int32 Fire_Kiln(swan_uint8 heat) { if (heat < TOP_Kiln) return 1; return 0; }\n"}};
  EXPECT_TRUE(Verdicts(files).covers("heat < TOP_Kiln is true"));
  EXPECT_TRUE(Verdicts(files, {.code = {.inits = {"swan_elaboration"}}}).covers("heat < TOP_Kiln is true"));
}

testing::Files kcg(const std::string& body) {
  const std::string banner = "/* $ KCG Version 6.4 $ */\n";
  return {{"kcg_types.h", banner + "#pragma once\ntypedef unsigned char kcg_bool;\ntypedef int kcg_int;\n"},
          {"Mix.h", banner + R"(#include "kcg_types.h"
            typedef struct { kcg_int low; kcg_int high; } inC_Mix;
            typedef struct {
              /* --- outputs --- */
              kcg_bool alarm;
              /* --- assertions --- */
              kcg_bool Sorted_1;
            } outC_Mix;
            extern kcg_int Speed(kcg_int scale);
            extern void Mix(inC_Mix *inC, outC_Mix *outC);)"},
          {"Mix.c", banner + "#include \"Mix.h\"\nvoid Mix(inC_Mix *inC, outC_Mix *outC) {\n" + body + "}\n"}};
}

TEST(Kcg, AnImportedFunctionIsHandWrittenCode) {
  testing::Files files = kcg("kcg_int v = Speed(inC->low);\nif (v > 3) outC->alarm = 1;\n");
  files["bus.c"] = "int wheel;\nvoid on_frame(int v) { wheel = v; }\nint Speed(int scale) { return wheel; }\n";
  const Verdicts verdicts(files);
  EXPECT_THAT(verdicts.flagsFor("v > 3 is true"), ElementsAre("--fixed wheel"));
  EXPECT_THAT(verdicts.result.notes, Contains(HasSubstr("on_frame also writes wheel")));
}

TEST(Kcg, OnlyTheRootsOwnAssumeIsAnAssumption) {
  testing::Files files = kcg("outC->Sorted_1 = inC->low <= inC->high;\nif (inC->low > inC->high) outC->alarm = 1;\n");
  const auto trace = [](const std::string& content) {
    return R"(<Model><RootNode scadeName="Mix" targetCycleFct="Mix">)" + content + "</RootNode></Model>";
  };
  const std::string assume = R"(<Assume scadeName="Sorted" targetName="Sorted_1"/>)";
  files["kcg_trace.xml"] = trace(assume);
  EXPECT_TRUE(Verdicts(files).proves("low > high is true"));
  files["kcg_trace.xml"] = trace("<NodeInlining>" + assume + "</NodeInlining>");
  const Verdicts expanded(files);
  EXPECT_TRUE(expanded.covers("low > high is true"));
  EXPECT_EQ(expanded.result.properties.at(0).verdict.status, ir::Status::Reached);
}

TEST(Yakindu, AnEventDrivenMachineIsEnteredAndTakesItsEventsFromItsRaisers) {
  const Verdicts verdicts({{"sc_types.h", "#include <stdbool.h>\n"},
                           {"Horn.h", R"(#include "sc_types.h"
    typedef enum { Horn_last_state, Horn_Quiet, Horn_Loud } HornStates;
    typedef struct { HornStates stateConfVector[1]; struct { bool push_raised; } iface; int waiting; } Horn;
    void horn_init(Horn *), horn_enter(Horn *), horn_raise_push(Horn *, int);)"},
                           {"main.c", R"(#include "Horn.h"
    static Horn horn;
    int main(void) { horn_init(&horn); horn_enter(&horn); for (;;) horn_raise_push(&horn, 5); })"},
                           {"Horn.c", R"(#include "Horn.h"
    static void run_cycle(Horn *h) {
      h->iface.push_raised = h->waiting > 4;
      h->waiting = 0;
      if (h->stateConfVector[0] == Horn_last_state) return;
      if (h->iface.push_raised) h->stateConfVector[0] = Horn_Loud;
    }
    void horn_raise_enter(Horn *h) { run_cycle(h); }
    void horn_init(Horn *h) { h->stateConfVector[0] = Horn_last_state; h->waiting = 0; }
    void horn_enter(Horn *h) { h->stateConfVector[0] = Horn_Quiet; }
    void horn_exit(Horn *h) { h->stateConfVector[0] = Horn_last_state; }
    void horn_raise_push(Horn *h, int force) { h->waiting = force; run_cycle(h); })"}});
  EXPECT_TRUE(verdicts.covers("h.iface.push_raised is true"));
  EXPECT_TRUE(verdicts.proves("h.stateConfVector[0] == Horn_last_state is true"));
}

TEST(PlainC, AnEfmiBlockIsStartedByItsStartup) {
  const Verdicts verdicts({{"block.c", R"(
    typedef struct { float u, y; int ready; } Block;
    void Pss_Startup(Block *b) { b->ready = 1; }
    void Pss_DoStep(Block *b) { if (b->ready) b->y = b->u; if (b->u < 0) b->ready = 0; })"}});
  EXPECT_EQ(verdicts.result.tally.covered, 4);
}

TEST(PlainC, WhatOnlyTheInitWritesInAnExportedInstanceMayChangeInEachCycle) {
  const Verdicts verdicts({{"plc.c", R"(
    struct { struct { int value; } LEVEL, DRIVE; } TANK;
    void config_init(void) { TANK.LEVEL.value = TANK.DRIVE.value = 0; }
    void config_run(void) { if (TANK.LEVEL.value != TANK.DRIVE.value) TANK.DRIVE.value = TANK.LEVEL.value; })"}});
  EXPECT_THAT(verdicts.flagsFor("TANK.LEVEL.value != TANK.DRIVE.value is true"), Contains("--fixed TANK.LEVEL.value"));
}

}  // namespace
}  // namespace tecs

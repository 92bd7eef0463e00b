// Where a model keeps its ports, its states and its parameters.
#include "folders.h"

namespace tecs::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr const char* kDefaults = "P_vent_T vent_P = {\n  70 /* a limit, in {ppm} */\n};\n";

Files reusable(const std::string& otherFile, const std::string& otherCode, const std::string& inStep = "") {
  Files files = bareModel(R"(
    void vent_step(RT_MODEL_vent_T *const vent_M) {
      DW_vent_T *vent_DW = vent_M->ModelData.dwork;
      P_vent_T *vent_P = vent_M->ModelData.defaultParam;
      if (vent_DW->open > 1) vent_DW->open = 0;
      if (vent_P->limit < 0) vent_DW->open = 0;
      if (vent_M->ModelData.inputs->co2 > vent_P->limit) vent_DW->open = 1;
      vent_M->ModelData.outputs->flap = vent_DW->open;
      )" + inStep + R"(
    }
    void vent_initialize(RT_MODEL_vent_T *const vent_M) { vent_M->ModelData.dwork->open = 0; })",
                          std::string(kPortTypes) + R"(
    typedef struct { int32_T open; } DW_vent_T;
    typedef struct P_vent_T_ { int32_T limit; } P_vent_T;
    typedef struct tag_RTM_vent_T {
      const char *volatile errorStatus;
      struct { P_vent_T *defaultParam; ExtU_vent_T *inputs; ExtY_vent_T *outputs; DW_vent_T *dwork; } ModelData;
    } RT_MODEL_vent_T;
    void vent_step(RT_MODEL_vent_T *const vent_M);
    void vent_initialize(RT_MODEL_vent_T *const vent_M);
    void report(int32_T *value);
    )");
  files[otherFile] = "#include \"vent.h\"\n" + otherCode;
  return files;
}

Files withMain(const std::string& more = "") {
  return reusable("ert_main.c", std::string("static ") + kDefaults + R"(
    static RT_MODEL_vent_T model; static DW_vent_T states; static ExtU_vent_T in; static ExtY_vent_T out;
    int main(void) {
      model.ModelData.defaultParam = &vent_P; model.ModelData.dwork = &states;
      model.ModelData.inputs = &in; model.ModelData.outputs = &out;
      vent_initialize(&model);
      for (;;) vent_step(&model);
    }
    )" + more);
}

TEST(SimulinkWiring, AReusableModelGetsItsPortsAndItsDefaultParameters) {
  for (const Files& files : {reusable("vent_data.c", kDefaults), withMain()}) {
    const project::Operator op = loadFiles(files);
    EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("vent_step/co2"));
    EXPECT_THAT(resultsOf(op, {{70}, {71}, {0}}), ElementsAre(0, 1, 1));
    const Verdicts verdicts(files);
    EXPECT_TRUE(verdicts.proves("vent_DW.open > 1 is true"));
    EXPECT_THAT(verdicts.flagsFor("vent_P.limit < 0 is true"), ElementsAre("--fixed vent_P.limit"));
    EXPECT_TRUE(Verdicts(files, {.code = {.calibrated = {"vent_P.limit"}}}).covers("vent_P.limit < 0 is true"));
  }
}

TEST(SimulinkWiring, TheExampleMainLeavesTheStepToATimerAndSpoilsNoProof) {
  const auto withStart = [](const std::string& start) {
    return reusable("ert_main.c", std::string("static ") + kDefaults + R"(
      static RT_MODEL_vent_T model; static DW_vent_T states;
      void rt_OneStep(RT_MODEL_vent_T *const m) { if (m->errorStatus) m->errorStatus = "Overrun"; vent_step(m); }
      int main(void) { model.ModelData.dwork = &states; )" +
                                      start + " for (;;) {} }");
  };
  EXPECT_TRUE(Verdicts(withStart("vent_initialize(&model);")).proves("vent_DW.open > 1 is true"));
  EXPECT_FALSE(Verdicts(withStart("for (;;) vent_initialize(&model);")).proves("vent_DW.open > 1 is true"));
}

TEST(SimulinkWiring, ParametersWithoutValuesAreRefused) {
  EXPECT_THAT(refusalOf([] { loadFiles(reusable("other.c", "")); }), HasSubstr("defines a P_vent_T"));
}

TEST(SimulinkWiring, WhatOtherCodeWritesInTheCallersStatesIsShared) {
  const auto withDefaults = [](const std::string& code) { return reusable("board.c", kDefaults + code); };
  for (const Files& files :
       {withMain("void on_frame(void) { states.open = 2; }"),
        withDefaults("void poke(DW_vent_T *states) { states->open = 2; }"),
        withDefaults("void poke(RT_MODEL_vent_T *m) { m->ModelData.dwork->open = 2; }"),
        withDefaults(
            "static struct { int n; DW_vent_T states; } all[2];\nvoid poke(void) { all[1].states.open = 2; }")}) {
    EXPECT_THAT(Verdicts(files).flagsFor("vent_DW.open > 1 is true"), ElementsAre("--fixed dwork.open"));
  }
}

TEST(SimulinkWiring, AStubMayKeepTheAddressOfAState) {
  const project::Operator op =
      loadFiles(reusable("vent_data.c", kDefaults, "report(&vent_DW->open);"), "", {.stubs = {"report"}});
  const auto open = std::ranges::find(op.environment.memories, "dwork.open", &environment::Memory::name);
  ASSERT_NE(open, op.environment.memories.end());
  EXPECT_EQ(open->role, environment::Role::Shared);
}

TEST(SimulinkWiring, TheCallerMaySwitchBetweenTwoSetsOfParameters) {
  const project::Operator op = loadFiles(reusable("vent_data.c", std::string(kDefaults) + "P_vent_T night;\n"));
  const auto limit = std::ranges::find(op.environment.memories, "vent_P.limit", &environment::Memory::name);
  ASSERT_NE(limit, op.environment.memories.end());
  EXPECT_EQ(limit->freedom, environment::Freedom::EachRead);
}

TEST(SimulinkSignals, PortsThatAreArgumentsGoToTheInitByTheirNames) {
  const project::Operator op = loadFiles(bareModel(R"(
    void vent_step(int32_T vent_U_co2, int32_T *vent_Y_rest, int32_T *vent_Y_flap) { *vent_Y_flap += vent_U_co2; }
    void vent_initialize(int32_T *vent_U_co2, int32_T *vent_U_unused, int32_T *vent_Y_rest, int32_T *vent_Y_flap) {
      *vent_U_co2 = *vent_U_unused = 0; *vent_Y_rest = 5; *vent_Y_flap = 8;
    })"));
  EXPECT_THAT(namesOf(op.program.outputs), ElementsAre("vent_step/vent_Y_rest", "vent_step/vent_Y_flap"));
  EXPECT_THAT(resultsOf(op, {{1}}), ElementsAre(5));
}

TEST(SimulinkSignals, AWiredModelsStructsOfPortsMayBeArguments) {
  const project::Operator op = loadFiles(bareModel(
      "void vent_step(RT_MODEL *m, ExtU_vent_T *u, ExtY_vent_T *y) { y->flap = m->dwork->last; m->dwork->last = "
      "u->co2; }\n"
      "void vent_initialize(RT_MODEL *m, ExtU_vent_T *u, ExtY_vent_T *y) { u->co2 = y->flap = 0; m->dwork->last = 3; }",
      std::string(kPortTypes) + "typedef struct { int32_T last; } DW;\ntypedef struct { DW *dwork; } RT_MODEL;\n"));
  EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("vent_step/co2"));
  EXPECT_THAT(resultsOf(op, {{5}, {0}}), ElementsAre(3, 5));
}

TEST(SimulinkSignals, OlderAndRenamedStructsHoldPorts) {
  for (const char* globals :
       {"ExternalInputs_vent in;\nExternalOutputs_vent out;\n",
        "/* External inputs (root inport signals with default storage) */\nSensed in;\n"
        "/* External outputs (root outports fed by signals with default storage) */\nDriven out;\n"}) {
    const project::Operator op =
        loadFiles(bareModel(std::string(globals) + "void vent_step(void) { out.flap = in.co2; }\n"
                                                   "void vent_initialize(void) { in.co2 = 0; }",
                            "typedef struct { int32_T co2; } ExternalInputs_vent, Sensed;\n"
                            "typedef struct { int32_T flap; } ExternalOutputs_vent, Driven;\n"));
    EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("vent_step/co2"));
    EXPECT_THAT(namesOf(op.program.outputs), ElementsAre("vent_step/flap"));
  }
}

TEST(SimulinkSignals, AnExportedArrayIsAnInputThoughTheStartUpClearsIt) {
  const project::Operator op = loadFiles(bareModel(
      "int32_T Levels[2]; /* '<Root>/Levels' */\nint32_T Sum; /* '<S1>/Add' */\n"
      "void vent_step(void) { Sum = Levels[0] + Levels[1]; }\nvoid vent_initialize(void) { Levels[0] = 0; }"));
  EXPECT_THAT(resultsOf(op, {{3, 4}}), ElementsAre(7));
}

TEST(SimulinkSignals, AGlobalOfATypeThatTheModelDoesNotKnowIsNoPort) {
  Files files = model("void vent_step(void) { vent_Y.flap = count(); }", "int count(void);\n");
  files["board.c"] = "typedef struct { int n; } Tally;\nTally tally;\nint count(void) { return ++tally.n; }";
  EXPECT_THAT(resultsOf(loadFiles(files), {{0}, {0}}), ElementsAre(1, 2));
}

TEST(SimulinkSignals, ImportedPointersLeadToPorts) {
  const std::string pointers = "extern int32_T *Co2;\nextern int32_T *Flap;\n";
  const Files files = bareModel("void vent_step(void) { if (*Co2 > 70) *Flap = 9; }", pointers);
  EXPECT_THAT(resultsOf(loadFiles(files), {{70}, {71}}), ElementsAre(0, 9));
  EXPECT_TRUE(Verdicts(files).covers("*Co2 > 70 is true"));
  EXPECT_THAT(refusalOf([&] { loadFiles(bareModel("void vent_step(void) { *Flap = Co2[1]; }", pointers)); }),
              HasSubstr("'Co2' points to an array"));
}

}  // namespace
}  // namespace tecs::testing

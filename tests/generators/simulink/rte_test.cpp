// AUTOSAR components.
#include "folders.h"

namespace tecs::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

Files component(const std::string& step, const std::string& accessors, const std::string& start = "") {
  Files files = bareModel(
      "FUNC(void, Vent_CODE) Run(void)\n{\n" + step + "\n}\nFUNC(void, Vent_CODE) Vent_Init(void) {" + start + "}\n",
      "#include \"Rte_Vent.h\"\nstatic sint32 kept;\n");
  files["stub/Rte_Vent.h"] = "#include \"Std_Types.h\"\n#include \"Compiler.h\"\n" + accessors +
                             "\n/* Entry point functions */\nextern FUNC(void, Vent_CODE) Vent_Init(void);\n"
                             "extern FUNC(void, Vent_CODE) Run(void);\n";
  return files;
}

TEST(Autosar, ImplicitReadsAndWritesArePorts) {
  const project::Operator op = loadFiles(
      component("if (Rte_IRead_Run_Air_co2() > kept) Rte_IWrite_Run_Flap_angle(9);",
                "#define Rte_IRead_Run_Air_co2 Rte_IRead_Vent_Run_Air_co2\nsint32 Rte_IRead_Run_Air_co2(void);\n"
                "void Rte_IWrite_Run_Flap_angle(uint8 u);",
                "kept = 70;"));
  EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("Run/Air_co2"));
  EXPECT_THAT(namesOf(op.program.outputs), ElementsAre("Run/Flap_angle"));
  EXPECT_THAT(resultsOf(op, {{70}, {71}, {0}}), ElementsAre(0, 9, 9));
  expectAgreesWithCompiler(op);
}

TEST(Autosar, ARunnableThatNothingNamesIsFoundByItsCalls) {
  const project::Operator op =
      loadFiles(bareModel("static uint8 rest;\nvoid Vent_Init(void) { rest = 2; }\n"
                          "void Vent_Run(void) { Rte_IWrite_Vent_Run_Flap(rest); }",
                          "#include \"Std_Types.h\"\nvoid Rte_IWrite_Vent_Run_Flap(uint8 u);\n"));
  EXPECT_THAT(namesOf(op.program.outputs), ElementsAre("Vent_Run/Flap"));
  EXPECT_THAT(resultsOf(op, {{}}), ElementsAre(2));
}

TEST(Autosar, AStatusIsAnInputOnlyWhereTheCodeUsesIt) {
  const project::Operator op = loadFiles(
      component("sint16 a;\nsint16 b[3];\n(void)Rte_Read_In_a(&a);\nif (Rte_Read_In_b(b) == E_OK) { Rte_Write_Out_c(a "
                "+ b[2]); }\n"
                "Rte_Write_Out_d(&b[0]);",
                "Std_ReturnType Rte_Read_In_a(sint16* data);\nStd_ReturnType Rte_Read_In_b(sint16* data);\n"
                "Std_ReturnType Rte_Write_Out_c(sint32 data);\nStd_ReturnType Rte_Write_Out_d(const sint16* data);"));
  EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("Run/In_a", "Run/In_b", "Run/In_b_status"));
  EXPECT_THAT(resultsOf(op, {{1, 0, 0, 20, 0}, {5, 0, 0, 0, 1}}), ElementsAre(21, 21));
  EXPECT_EQ(op.program.types[op.program.outputs.at(1).type].count, 3U);
  expectAgreesWithCompiler(op);
}

TEST(Autosar, TwoExplicitReadsNeedNotAgree) {
  const Verdicts verdicts(component(R"(
    uint8 first, second;
    Rte_Read_In_a(&first);
    Rte_Read_In_a(&second);
    if (first != second) kept = 1;
    uint8 third = Rte_IRead_Run_In_b(), fourth = Rte_IRead_Run_In_b();
    if (third != fourth) kept = 2;)",
                                    "Std_ReturnType Rte_Read_In_a(uint8* data);\nuint8 Rte_IRead_Run_In_b(void);"));
  EXPECT_THAT(verdicts.flagsFor("first != second is true"), ElementsAre("--fixed In_a"));
  EXPECT_TRUE(verdicts.proves("third != fourth is true"));
}

TEST(Autosar, StructsVariablesBetweenRunnablesAndParametersArePortsToo) {
  const project::Operator op = loadFiles(component(
      "*Rte_IWriteRef_Run_Out_a() = Rte_IRead_Run_In_bus()->high + "
      "kept;\nRte_IrvIWrite_Run_Mode(Rte_IrvIRead_Run_Mode());",
      "typedef struct { uint8 low, high; } Bus;\nconst Bus* Rte_IRead_Run_In_bus(void);\nsint32* "
      "Rte_IWriteRef_Run_Out_a(void);\n"
      "uint8 Rte_IrvIRead_Run_Mode(void);\nvoid Rte_IrvIWrite_Run_Mode(uint8 u);\nuint8 Rte_CData_Gain(void);",
      "kept = Rte_CData_Gain();"));
  EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("Run/Gain", "Run/In_bus", "Run/Mode"));
  EXPECT_THAT(namesOf(op.program.outputs), ElementsAre("Run/Out_a", "Run/Mode_out"));
  EXPECT_THAT(resultsOf(op, {{100, 1, 2, 0}, {50, 1, 3, 0}}), ElementsAre(102, 103));
  expectAgreesWithCompiler(op);
}

TEST(Autosar, ACallOfAServerIsAStub) {
  const project::Operator op =
      loadFiles(component("uint8 v;\nRte_Call_Adc_Get(&v);\nRte_IWrite_Run_Out_a(v);",
                          "Std_ReturnType Rte_Call_Adc_Get(uint8* v);\nvoid Rte_IWrite_Run_Out_a(uint8 u);"));
  EXPECT_TRUE(op.program.outputs.at(0).stubbed);
}

TEST(Autosar, AMissingHeaderOfTheRteIsNamed) {
  const Files files =
      bareModel("/* Model step function */\nvoid Run(void) { Rte_IWrite_Run_Flap(1); }", "#include \"Rte_Vent.h\"\n");
  EXPECT_THAT(refusalOf([&] { loadFiles(files); }), HasSubstr("Rte_Vent.h"));
}

TEST(Autosar, AnArrayOfUnknownLengthIsRefused) {
  const Files files = component("kept = Rte_IRead_Run_In_a()[2];", "const uint8* Rte_IRead_Run_In_a(void);");
  EXPECT_THAT(refusalOf([&] { loadFiles(files); }), HasSubstr("how many values Rte_IRead_Run_In_a carries"));
}

}  // namespace
}  // namespace tecs::testing

#include <gmock/gmock.h>

#include "project/project.h"
#include "support/text.h"
#include "testing/drive.h"
#include "testing/paths.h"

namespace tecs {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::namesOf;

/// A root `Hyd::Pump` that calls `Hyd::Clip`, without side files and without the library's headers.
testing::Files pump() {
  const std::string banner = "/* $***** KCG 6.6 *****$ */\n";
  testing::Files files{{"user_macros.h", "#include \"libraries/SC65/libmathext/macro_libmathext32.h\"\n"},
                       {"kcg_types.h", R"(#ifndef TYPES
#define TYPES
#include "./user_macros.h"
#ifndef kcg_int32
#define kcg_int32 kcg_int32
typedef signed long kcg_int32;
#endif
typedef unsigned char kcg_bool;
typedef float kcg_float32;
#include "kcg_assign.h"
/* Hyd::Mode/ */
typedef enum kcg_tag_Mode_Hyd { Idle_Hyd, Run_Hyd } Mode_Hyd;
#endif
)"},
                       {"kcg_sensors.h", "#include \"kcg_types.h\"\nextern kcg_int32 ambient;\n"},
                       {"Clip_Hyd.h", "#include \"kcg_types.h\"\nextern kcg_int32 Clip_Hyd(kcg_int32 x);\n"},
                       {"Clip_Hyd.c",
                        "#include \"Clip_Hyd.h\"\n/* Hyd::Clip/ */\nkcg_int32 Clip_Hyd(kcg_int32 x) {\n"
                        "  static kcg_int32 tmp;\n  if (x > 9) tmp = 9; else tmp = x;\n  return tmp;\n}\n"},
                       {"Pump_Hyd.h", R"(#ifndef PUMP
#define PUMP
#include "Clip_Hyd.h"
typedef struct { kcg_int32 _3_level; Mode_Hyd mode; } inC_Pump_Hyd;
typedef struct {
  /* ----------  outputs  ---------- */
  kcg_int32 flow;
  /* ------- local memories  ------- */
  kcg_int32 last;
} outC_Pump_Hyd;
extern void Pump_Hyd(inC_Pump_Hyd *inC, outC_Pump_Hyd *outC);
extern void Pump_init_Hyd(outC_Pump_Hyd *outC);
#endif
)"},
                       {"Pump_Hyd.c", R"(#include "kcg_sensors.h"
#include "Pump_Hyd.h"
void Pump_init_Hyd(outC_Pump_Hyd *outC) { outC->last = 100; }
/* Hyd::Pump/ */
void Pump_Hyd(inC_Pump_Hyd *inC, outC_Pump_Hyd *outC) {
  outC->flow = outC->last + ambient;
  outC->last = Clip_Hyd(inC->_3_level);
}
)"}};
  for (auto& [name, text] : files) text.insert(0, banner);
  return files;
}

testing::Files edited(testing::Files files, const std::string& name, const std::string& what, const std::string& with) {
  EXPECT_THAT(files[name], HasSubstr(what));
  files[name] = replaced(files[name], what, with);
  return files;
}

void expectPump(const project::Operator& op) {
  EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("Hyd::Pump/level", "Hyd::Pump/mode", "ambient"));
  EXPECT_THAT(namesOf(op.program.outputs), ElementsAre("Hyd::Pump/flow"));
  EXPECT_THAT(testing::resultsOf(op, {{50, 0, 1}, {3, 0, 2}, {0, 0, 0}}), ElementsAre(101, 11, 3));
}

/// The pump, with its level passed through an imported function.
testing::Files pumpWithImport() {
  return edited(edited(pump(), "Clip_Hyd.h", "extern", "extern kcg_int32 Scale(kcg_int32 x);\nextern"), "Clip_Hyd.c",
                "tmp = x;", "tmp = Scale(x);");
}

TEST(Kcg, ALargeTableKeepsItsValuesEvenIfOnlyAMacroSpellsItsName) {
  std::string values = "5";
  for (int i = 1; i < 2000; ++i) values += ", 5";
  testing::Files files = edited(pump(), "Pump_Hyd.c", "+ ambient", "+ ambient + TABLE(Gain)[7]");
  files = edited(files, "Pump_Hyd.c", "#include \"kcg_sensors.h\"",
                 "#include \"kcg_sensors.h\"\n#include \"kcg_consts.h\"");
  files["kcg_consts.h"] = R"(/* $ KCG $ */
#ifndef CONSTS
#define CONSTS
typedef int Row[2000];
extern const Row cGain, cIdle;
#define TABLE(name) c##name
#endif
)";
  files["kcg_consts.c"] = "/* $***** KCG 6.6 *****$ */\n#include \"kcg_consts.h\"\nconst Row cIdle = { " + values +
                          " };\nconst Row cGain = { " + values + " };\n";
  EXPECT_THAT(testing::resultsOf(testing::loadFiles(files), {{50, 0, 1}}), ElementsAre(106));
  files = edited(files, "kcg_consts.h", "typedef", "#define cGain Library_0001\ntypedef");
  EXPECT_THAT(testing::resultsOf(testing::loadFiles(files), {{50, 0, 1}}), ElementsAre(106));
}

TEST(Kcg, TheStateOfAnImportedFunctionIsInDoubtIfAnotherOperatorCallsIt) {
  testing::Files files = pumpWithImport();
  files["scale.c"] =
      "#include \"kcg_types.h\"\nstatic kcg_int32 last;\n"
      "kcg_int32 Scale(kcg_int32 x) { kcg_int32 before = last; last = x; return before; }\n";
  EXPECT_TRUE(testing::loadFiles(files, "Pump_Hyd").environment.guesses().empty());
  files["Vent_Hyd.h"] = "/* $ KCG $ */\n#include \"Clip_Hyd.h\"\nextern kcg_int32 Vent_Hyd(kcg_int32 x);\n";
  files["Vent_Hyd.c"] =
      "/* $ KCG $ */\n#include \"Vent_Hyd.h\"\nkcg_int32 Vent_Hyd(kcg_int32 x) { return Scale(x); }\n";
  const project::Operator op = testing::loadFiles(files, "Pump_Hyd");
  ASSERT_EQ(op.environment.guesses().size(), 1U);
  EXPECT_EQ(op.environment.guesses()[0]->name, "last");
}

TEST(Kcg, RootPortsAndNamesComeFromTheCAlone) {
  const project::Operator op = testing::loadFiles(pump());
  expectPump(op);
  const ir::Program& program = op.program;
  EXPECT_EQ(program.types[program.inputs[0].type].scalar, ir::Scalar::I32);
  EXPECT_EQ(program.types[program.inputs[1].type].enumerators[1].modelName, "Hyd::Run");
  EXPECT_EQ(std::ranges::find(program.variables, "tmp", &ir::Variable::name)->storage, ir::Storage::Scratch);
  EXPECT_FALSE(std::ranges::find(program.functions, "Pump_init_Hyd", &ir::Function::name)->measured);
  EXPECT_TRUE(std::ranges::find(program.functions, "Clip_Hyd", &ir::Function::name)->measured);
  testing::expectAgreesWithCompiler(op);
}

TEST(Kcg, AnOutputMayBeDeclaredAsAnArray) {
  const testing::Files files =
      edited(pump(), "Pump_Hyd.h", "kcg_int32 flow;", "kcg_int32 flow; kcg_int32 peaks[2][3];");
  EXPECT_THAT(testing::namesOf(testing::loadFiles(files).program.outputs), ::testing::Contains("Hyd::Pump/peaks"));
}

TEST(Kcg, TheExamplesTakeTheirNamesFromEitherMappingFile) {
  for (const auto& [folder, name] :
       {std::pair{"wing-mirror", "CarControl::WingMirrorControl"}, {"shunting", "Shunting::Procedure"}}) {
    const project::Operator op = project::Project({.folder = testing::sourceFolder() / "examples" / folder}).load("");
    EXPECT_EQ(op.modelName, name);
    EXPECT_THAT(op.program.outputs.at(0).modelName, ::testing::StartsWith(op.modelName + "/"));
  }
}

TEST(Kcg, AnOperatorIsTheSameWhateverWasLoadedBeforeIt) {
  const sources::Options options{.folder = testing::folderWith(pump())};
  project::Project used(options);
  used.load("Hyd::Pump");
  const project::Operator after = used.load("Clip");
  const project::Operator alone = project::Project(options).load("Clip_Hyd");
  EXPECT_EQ(after.build.harness.text, alone.build.harness.text);
  EXPECT_EQ(after.build.filesRead, alone.build.filesRead);
  EXPECT_EQ(after.program.exprs.size(), alone.program.exprs.size());
}

TEST(Kcg, MissingHeadersOfTheMathLibraryRoundAsItsOwnDo) {
  // In float, 2^24 + 1 is 2^24. The library widens the first operand before it adds.
  const project::Operator op =
      testing::loadFiles(edited(pump(), "Clip_Hyd.c", "tmp = x;",
                                "tmp = LnR32_mathext_mathextimpl(16777216.0f + 1.0f - 16777216.0f) + 5;"),
                         "Clip_Hyd");
  EXPECT_THAT(testing::resultsOf(op, {{0}}), ElementsAre(5));
}

TEST(MessyFolder, IncludesAreFoundAsOnWindows) {
  for (const char* name :
       {"clip_hyd.H", ".\\Clip_Hyd.h", "C:\\My Project\\KCG\\Clip_Hyd.h", "../../elsewhere/Clip_Hyd.h"}) {
    const project::Operator op = testing::loadFiles(edited(pump(), "Pump_Hyd.h", "Clip_Hyd.h", name));
    expectPump(op);
    testing::expectAgreesWithCompiler(op);
  }
}

TEST(MessyFolder, LeftoversByteOrderMarksAndAccentsChangeNothing) {
  testing::Files files;
  for (const auto& [name, text] : pump())
    files["mod\xc3\xa8le 1/" + name] = "\xef\xbb\xbf" + replaced(text + "/* \xe9 */", "\n", "\r\n");
  files["mod\xc3\xa8le 1/Old.c"] = "#include \"gone.h\"\nvoid Old(outC_Old *outC) {}";
  expectPump(testing::loadFiles(files));
}

TEST(MessyFolder, GlueThatDefinesTheSensorsLeavesThemInputs) {
  testing::Files files = pumpWithImport();
  files["Pump_interface.c"] =
      "#include \"kcg_sensors.h\"\nkcg_int32 ambient;\nkcg_int32 Scale(kcg_int32 x) { return x; }";
  const project::Operator op = testing::loadFiles(files);
  expectPump(op);
  testing::expectAgreesWithCompiler(op);
}

TEST(MessyFolder, TwoFoldersOfGeneratedCodeAreNotGuessedBetween) {
  testing::Files files;
  for (const auto& [name, text] : pump()) files["KCG/" + name] = files["Simulation/" + name] = text;
  EXPECT_THAT(testing::refusalOf([&] { testing::loadFiles(files); }), HasSubstr("KCG and Simulation"));
}

TEST(BadInput, AMissingFolderRootOrBodyIsNamed) {
  EXPECT_THAT(testing::refusalOf([] { project::Project({.folder = testing::folderWith({}) / "none"}); }),
              HasSubstr("no such folder"));
  EXPECT_THAT(testing::refusalOf([] { testing::loadFiles({}); }), HasSubstr("no root"));
  EXPECT_THAT(testing::refusalOf([] { testing::loadFiles(pump(), "Pump_Hid"); }), HasSubstr("did you mean 'Pump_Hyd'"));
  EXPECT_THAT(testing::refusalOf([] { testing::loadFiles(pumpWithImport()); }),
              AllOf(HasSubstr("Clip_Hyd.h:3"), HasSubstr("--stub Scale")));
}

TEST(Imports, ABodyFromSourceIsUsedButNotMeasured) {
  testing::Files files = pumpWithImport();
  files["mine/scale.c"] = "#include \"kcg_types.h\"\nkcg_int32 Scale(kcg_int32 x) { return x ? x : 0; }";
  const project::Operator op = testing::loadFiles(files, "", {.sources = {"mine/scale.c"}});
  expectPump(op);
  EXPECT_FALSE(std::ranges::find(op.program.functions, "Scale", &ir::Function::name)->measured);
}

TEST(Imports, AnEmptyTemplateIsAStubOnceItsOutputIsRead) {
  testing::Files files = edited(pump(), "Pump_Hyd.h", "typedef struct { kcg_int32 _3",
                                "#include \"Bus.h\"\ntypedef struct { kcg_int32 _3");
  files["Bus.dh"] =
      "#pragma once\n#include \"kcg_types.h\"\ntypedef struct { kcg_int32 news; } outC_Bus;\nextern void Bus(outC_Bus "
      "*outC);\n";
  files["Bus.dc"] = "#include \"Bus.h\"\nvoid Bus(outC_Bus *outC) {}\n";
  files = edited(files, "Pump_Hyd.h", "kcg_int32 last;", "kcg_int32 last; outC_Bus Context_1;");
  files = edited(files, "Pump_Hyd.c", "outC->flow =", "Bus(&outC->Context_1); outC->flow =");
  expectPump(testing::loadFiles(files));
  const project::Operator op = testing::loadFiles(edited(files, "Pump_Hyd.c", "+ ambient", "+ outC->Context_1.news"));
  EXPECT_THAT(namesOf(op.program.inputs), Contains("Bus_outC"));
  EXPECT_TRUE(op.program.outputs[0].stubbed);
  testing::expectAgreesWithCompiler(op);
}

TEST(Imports, AnImportedConstantCanBeLeftOpen) {
  const testing::Files files = edited(edited(pump(), "Clip_Hyd.h", "extern", "extern const kcg_int32 LIMIT;\nextern"),
                                      "Clip_Hyd.c", "tmp = 9;", "tmp = LIMIT;");
  EXPECT_THAT(testing::refusalOf([&] { testing::loadFiles(files); }), HasSubstr("--stub LIMIT"));
  const project::Operator op = testing::loadFiles(files, "", {.stubs = {"LIMIT"}});
  EXPECT_THAT(namesOf(op.program.inputs), Contains("LIMIT"));
  EXPECT_TRUE(op.program.outputs[0].stubbed);
  testing::expectAgreesWithCompiler(op);
}

}  // namespace
}  // namespace tecs

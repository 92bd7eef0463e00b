// Programs of several files. Each is also built by the system's compiler and linker, which have to agree.

#include <gmock/gmock.h>

#include <algorithm>

#include "testing/drive.h"

namespace tecs {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using testing::Files;
using ::testing::HasSubstr;
using ::testing::Not;

/// The results of `step` for these values of its one input, in turn.
std::vector<int64_t> resultsOf(const project::Operator& op, const std::vector<int64_t>& values) {
  testing::expectAgreesWithCompiler(op);
  std::vector<std::vector<int64_t>> cycles;
  for (const int64_t value : values) cycles.push_back({value});
  return testing::resultsOf(op, cycles);
}

std::vector<int64_t> run(const Files& files, const std::vector<int64_t>& values, const sources::Options& options = {}) {
  return resultsOf(testing::loadFiles(files, "step", options), values);
}

std::string refusalOf(const Files& files, const sources::Options& options = {}) {
  return testing::refusalOf([&] { testing::loadFiles(files, "step", options); });
}

size_t copiesOf(const project::Operator& op, const std::string& function) {
  return std::ranges::count(op.program.functions, function, &ir::Function::name);
}

std::vector<std::string> linkedFiles(const project::Operator& op) {
  std::vector<std::string> names;
  for (const frontend::BuildPlan::Unit& unit : op.build.units) {
    for (const std::filesystem::path& source : unit.sources) names.push_back(source.filename());
  }
  return names;
}

constexpr const char* kCallsGain = "int gain(void); int step(short x) { return x * gain(); }";

TEST(Linker, AStrongFunctionBeatsAWeakOneHoweverThatIsSpelled) {
  for (const char* weak :
       {"__attribute__((weak)) int gain(void) { return 1; }",
        "int gain(void) __attribute__((weak)); int gain(void) { return 1; }",
        "#pragma weak gain\nint gain(void) { return 1; }", "int gain(void) { return 1; }\n#pragma weak gain\n",
        "int one(void) { return 1; } int gain(void) __attribute__((weak, alias(\"one\")));",
        "int one(void) { return 1; }\n#pragma weak gain = one\n"}) {
    SCOPED_TRACE(weak);
    EXPECT_THAT(run({{"a.c", weak}, {"m.c", kCallsGain}}, {2}), ElementsAre(2));
    const project::Operator op =
        testing::loadFiles({{"a.c", weak}, {"m.c", kCallsGain}, {"z.c", "int gain(void) { return 5; }"}}, "step");
    EXPECT_THAT(resultsOf(op, {2}), ElementsAre(10));
    EXPECT_THAT(linkedFiles(op), ElementsAre("a.c", "z.c"));
  }
}

TEST(Linker, TheRootsOwnWeakAndTentativeDefinitionsLoseToo) {
  EXPECT_THAT(run({{"m.c", R"(int offset;
                              __attribute__((weak)) const int scale = 1;
                              __attribute__((weak)) int gain(void) { return 1; }
                              int step(short x) { return x * gain() * scale + offset; })"},
                   {"z.c", "int offset = 100; const int scale = 2; int gain(void) { return 3; }"}},
                  {1}),
              ElementsAre(106));
}

TEST(Linker, AnAliasIsTheSameObject) {
  EXPECT_THAT(run({{"m.c", R"(static int total; extern int sum __attribute__((alias("total")));
                              int step(signed char x) { total += x; return sum; })"}},
                  {1, 2}),
              ElementsAre(1, 3));
}

TEST(Linker, AWeakFunctionIsNotTakenWhileAFileThatMayReplaceItIsUnread) {
  EXPECT_THAT(
      refusalOf({{"m.c", "__attribute__((weak)) int gain(void) { return 1; } int step(void) { return gain(); }"},
                 {"board.c", "#include \"chip.h\"\nint gain(void)\n{ return 2; }"}}),
      HasSubstr("board.c:1: 'chip.h' file not found"));
}

TEST(Linker, NorIsATentativeValueOrAWeakFunctionThatOtherCodeReplaces) {
  constexpr const char* kTentative = "const int top; int step(int x) { return x > top; }";
  EXPECT_THAT(refusalOf({{"m.c", kTentative}, {"a.c", "#include \"chip.h\"\nconst int top = 9;"}}),
              HasSubstr("chip.h"));
  EXPECT_EQ(refusalOf({{"m.c", kTentative}, {"a.c", "#include \"chip.h\"\nextern const int top;\nint topmost = top;"}}),
            "");
  EXPECT_THAT(
      refusalOf({{"m.c", "__attribute__((weak)) int gain(void) { return 1; } int step(void) { return gain(); }"},
                 {"board.cpp", "\nextern \"C\" int gain() { return 2; }"}}),
      HasSubstr("board.cpp:2"));
}

TEST(Linker, TwoDefinitionsAreRefusedByBothPlacesAndTheWayOutWorks) {
  for (const std::string mark : {"", "__attribute__((weak)) "}) {
    const Files files{{"fake.c", mark + "int gain(void) { return 1; }\nint bias(void) { return 100; }"},
                      {"m.c", "int gain(void), bias(void); int step(short x) { return x * gain() + bias(); }"},
                      {"real.c", "\n" + mark + "int gain(void) { return 5; }"}};
    EXPECT_THAT(refusalOf(files), AllOf(HasSubstr("fake.c:1"), HasSubstr("real.c:2"), HasSubstr("--source")));
    EXPECT_THAT(run(files, {1}, {.sources = {"real.c"}}), ElementsAre(105));
    EXPECT_THAT(run(files, {1}, {.sources = {"fake.c"}}), ElementsAre(101));
  }
}

TEST(Linker, TwoValuesOfAVariableAndTwoBodiesOfTheRootAreRefused) {
  EXPECT_THAT(refusalOf({{"a.c", "const int top = 1;"},
                         {"b.c", "const int top = 2;"},
                         {"m.c", "extern const int top; int step(int x) { return x > top; }"}}),
              AllOf(HasSubstr("a.c:1"), HasSubstr("b.c:1")));
  EXPECT_THAT(refusalOf({{"new.c", "int step(int x) { return x; }"}, {"old.c", "int step(int x) { return !x; }"}}),
              AllOf(HasSubstr("new.c:1"), HasSubstr("old.c:1")));
  EXPECT_THAT(refusalOf({{"v1/m.c", "int gain(void) { return 1; } int step(void) { return gain(); }"},
                         {"v2/m.c", "int gain(void) { return 2; } int step(void) { return gain(); }"}}),
              HasSubstr("'gain' is defined here and at"));
}

TEST(Linker, DefinitionsThatTheProgramDoesNotUseOrThatAgreeDoNoHarm) {
  EXPECT_THAT(run({{"a.c", "int gain(void) { return 4; } int main(void) { return 1; }"},
                   {"b.c", "int gain(void) { return 4; } int bias(void) { return 1; } int main(void) { return 2; }"},
                   {"m.c",
                    "int gain(void), bias(void); int step(short x) { return x * gain() + bias(); }\n"
                    "int main(void) { return 3; }"}},
                  {2}),
              ElementsAre(9));
}

TEST(Linker, AFileThatRepeatsADefinitionOfTheRootsFileIsLeftOutUnlessItIsNeeded) {
  Files files{{"a.c", "int gain(void) { return 1; } int bias(void) { return 1; }"},
              {"m.c", "int gain(void) { return 7; } int step(short x) { return x * gain(); }"}};
  const project::Operator op = testing::loadFiles(files, "step");
  EXPECT_THAT(resultsOf(op, {1}), ElementsAre(7));
  EXPECT_THAT(op.notes, Contains(HasSubstr("m.c and a.c both define gain")));
  files["m.c"] = "int bias(void); int gain(void) { return 7; } int step(short x) { return x * gain() + bias(); }";
  EXPECT_THAT(refusalOf(files), AllOf(HasSubstr("a.c:1"), HasSubstr("m.c:1")));
}

/// Two files that each call `f` of the header, after their own first line.
Files sharing(const std::string& header, const std::string& first, const std::string& second) {
  return {{"f.h", header},
          {"a.c", first + "\n#include \"f.h\"\nint a(int x) { return f(x); }"},
          {"b.c", second + "\n#include \"f.h\"\nint b(int x) { return f(x); }"},
          {"m.c", "int a(int), b(int); int step(unsigned char x) { int high = a(x); return 100 * high + b(x); }"}};
}

TEST(Linker, AHeadersFunctionMeansWhatItMeansInEachFile) {
  for (const std::string kind : {"static", "static inline", "inline", "extern inline __attribute__((gnu_inline))"}) {
    SCOPED_TRACE(kind);
    EXPECT_THAT(run(sharing(kind + " int f(int x) { return x + K; }", "#define K 1", "#define K 2"), {0}),
                ElementsAre(102));
  }
  const std::string header = "static inline int f(int x) { return (T) x + K; }";
  for (const auto& [first, second] :
       {std::pair{"typedef int T; enum { K = 1 };", "typedef int T; enum { K = 2 };"},
        {"typedef int T; static const int K = 1;", "typedef int T; static const int K = 2;"},
        {"typedef _Bool T; enum { K = 0 };", "typedef int T; enum { K = 0 };"}}) {
    EXPECT_EQ(copiesOf(testing::loadFiles(sharing(header, first, second), "step"), "f"), 2U) << first;
  }
}

TEST(Linker, CopiesThatNothingTellsApartAreOneFunction) {
  const project::Operator op =
      testing::loadFiles(sharing("static inline int f(int x) { return x > 3; }", "#define UNUSED 1", ""), "step");
  EXPECT_EQ(copiesOf(op, "f"), 1U);
  EXPECT_THAT(resultsOf(op, {4}), ElementsAre(101));
}

TEST(Linker, EachFileHasItsOwnStateFromAHeader) {
  for (const char* header : {"static int f(int x) { static int n; return n += x; }",
                             "static int n; static inline int f(int x) { return n += x; }"})
    EXPECT_THAT(run(sharing(header, "", ""), {1, 1}), ElementsAre(101, 202));
}

TEST(Linker, StaticsThatOneMacroMakesAreApart) {
  EXPECT_THAT(run({{"m.c", R"(#define COUNTER(name, by) static int name(void) { static int n; return n += by; }
                              #define BOTH COUNTER(ones, 1) COUNTER(tens, 10)
                              BOTH
                              int step(int x) { int low = ones(); return low + tens(); })"}},
                  {0, 0}),
              ElementsAre(11, 22));
}

TEST(Linker, AnInlineFunctionHasToAgreeWithItsExternalDefinition) {
  const std::string header = "inline int f(int x) { return x + K; }";
  EXPECT_THAT(run(sharing(header, "#define K 1\nextern int f(int);", "#define K 1"), {0}), ElementsAre(101));
  EXPECT_THAT(refusalOf(sharing(header, "#define K 1\nextern int f(int);", "#define K 2")),
              AllOf(HasSubstr("f.h:1"), HasSubstr("make it static")));
}

TEST(Linker, NamesMeanWhatTheyMeanInTheRootsFile) {
  const project::Operator op = testing::loadFiles(
      {{"a.c", "static int level = 5; static int read(void) { return level; } int other(void) { return read(); }"},
       {"m.c",
        "short level; int other(void); static int read(void) { return level; }\n"
        "int step(void) { return 10 * read() + other(); }"}},
      "step");
  EXPECT_THAT(testing::namesOf(op.program.inputs), ElementsAre("step/level"));
  EXPECT_THAT(resultsOf(op, {3}), ElementsAre(35));
  for (const ir::Function& function : op.program.functions) EXPECT_TRUE(function.name != "read" || function.measured);
}

TEST(Linker, AStaticOfAnotherFileIsNoBody) {
  EXPECT_THAT(refusalOf({{"a.c", "static int gain(void) { return 1; } int other(void) { return gain(); }"},
                         {"m.c", kCallsGain}}),
              HasSubstr("--stub gain"));
}

TEST(Linker, PointersToStaticsOfOneNameDiffer) {
  Files files{{"f.h", "static int f(void) { return K; }"},
              {"a.c", "#define K 1\n#include \"f.h\"\nint (*const a)(void) = f;"},
              {"b.c", "#define K 2\n#include \"f.h\"\nint (*const b)(void) = f;"},
              {"m.c", "extern int (*const a)(void), (*const b)(void); int step(_Bool x) { return x ? a() : b(); }"}};
  EXPECT_THAT(run(files, {1, 0}), ElementsAre(1, 2));
}

TEST(Linker, ARootMayLieInAFileThatAnotherIncludes) {
  EXPECT_THAT(
      run({{"m.c", "static int n;\n#include \"logic.inc\""}, {"logic.inc", "int step(_Bool x) { return n += x; }"}},
          {1, 1}),
      ElementsAre(1, 2));
}

TEST(Linker, AFileThatIsAlsoIncludedIsInTheProgramOnce) {
  const Files files{{"all.c", "#include \"m.c\"\nvoid bump(void) { n += 10; }"},
                    {"m.c", "static int n; void bump(void); int step(_Bool x) { bump(); return n += x; }"}};
  EXPECT_THAT(refusalOf(files), HasSubstr("all.c to --source"));
  EXPECT_THAT(run(files, {1, 1}, {.sources = {"all.c"}}), ElementsAre(11, 22));
  const project::Operator op = testing::loadFiles({{"all.c", "#include \"m.c\"\nvoid set(int to) { n = to; }"},
                                                   {"m.c", "static int n; int step(void) { return n; }"}},
                                                  "step");
  EXPECT_THAT(testing::namesOf(op.program.inputs), ElementsAre("step/n"));
}

TEST(Linker, AUnitTestsFakeDoesNotWinByIncludingTheRoot) {
  const Files files{{"m.c", kCallsGain},
                    {"real.c", "int gain(void) { return 5; }"},
                    {"test.c", "#include \"m.c\"\nint gain(void) { return 1; }"}};
  EXPECT_THAT(refusalOf(files), HasSubstr("--source"));
  EXPECT_THAT(run(files, {1}, {.sources = {"real.c"}}), ElementsAre(5));
}

/// KCG's code for `step`, which calls the operator `Inner`. Both use `probe`, which `imported` declares.
Files generated(const std::string& imported) {
  const std::string banner = "/* $**** KCG Version 6.4 ****$ */\n";
  return {
      {"kcg_types.h", banner + "#ifndef TYPES\n#define TYPES\n" + imported + "\n#endif\n"},
      {"Inner.h", banner + "#include \"kcg_types.h\"\nextern int Inner(void);"},
      {"Inner.c", banner + "#include \"Inner.h\"\nint Inner(void) { return probe(); }"},
      {"step.h", banner + "#include \"Inner.h\"\nextern int step(int x);"},
      {"step.c", banner + "#include \"step.h\"\nint step(int x) { int high = Inner(); return 100 * high + probe(); }"}};
}

TEST(Linker, BesideGeneratedCodeEveryFileIsSearched) {
  Files files = generated("extern int probe(void);");
  files["a.c"] = "int level; __attribute__((weak)) int probe(void) { return level; }";
  files["b.c"] = "int level = 3;";
  EXPECT_THAT(run(files, {0}), ElementsAre(303));
  files["c.c"] = "int probe(void) { return 4; }";
  EXPECT_THAT(run(files, {0}), ElementsAre(404));
  files["d.c"] = "int probe(void) { return 5; }";
  EXPECT_THAT(refusalOf(files), AllOf(HasSubstr("c.c:1"), HasSubstr("d.c:1")));
}

TEST(Linker, BesideGeneratedCodeSoAreTheLibrarysNamesAndWhatATableLeadsTo) {
  Files files = generated("int abs(int); extern int *const where;\n#define probe() abs(*where)");
  files["a.c"] = "int level;\nint *const where = &level;";
  files["b.c"] = "int level = -3;";
  EXPECT_THAT(run(files, {0}), ElementsAre(303));
  files["c.c"] = "int abs(int x)\n{ return x + 5; }";
  EXPECT_THAT(run(files, {0}), ElementsAre(202));
}

TEST(Linker, GeneratedFilesThatAreReadTogetherKeepTheirOwnStatics) {
  EXPECT_THAT(run(generated("static int probe(void) { static int n; return ++n; }"), {0, 0}), ElementsAre(101, 202));
}

TEST(Linker, AStaticOfAnImportedFunctionIsMemory) {
  Files files = generated("extern int probe(void); extern int armed;");
  files["probe.c"] = "int armed = 1; int probe(void) { static int n; if (!armed) n = 0; return ++n; }";
  const project::Operator op = testing::loadFiles(files, "step");
  EXPECT_EQ(std::ranges::find(op.program.variables, "n", &ir::Variable::name)->storage, ir::Storage::Persistent);
}

TEST(Linker, TheHarnessDefinesASensorInPlaceOfTheSimulator) {
  Files files = generated("extern int probe(void);");
  files["kcg_sensors.h"] = "/* $ */\nextern short speed;";
  files["glue.c"] = "short speed = 9; int probe(void) { return speed; }";
  const project::Operator op = testing::loadFiles(files, "step");
  testing::expectAgreesWithCompiler(op);
  EXPECT_THAT(testing::resultsOf(op, {{0, 2}}), ElementsAre(202));
}

TEST(Linker, EachOfLustresProgramsHasItsOwnCopyOfANode) {
  const Files files{{"lustre_types.h", ""},
                    {"p.h", "#include \"lustre_types.h\""},
                    {"p_all.c",
                     "void p_one_step(short x, int *y) { *y = 1 + x; }\n"
                     "void p_all_step(short x, int *y) { p_one_step(x, y); }"},
                    {"p_one.c", "void p_one_step(short x, int *y) { *y = x + 1; }"}};
  for (const auto& [root, file] : {std::pair{"p_all_step", "p_all.c"}, {"p_one_step", "p_one.c"}}) {
    const project::Operator op = testing::loadFiles(files, root);
    EXPECT_THAT(resultsOf(op, {1}), ElementsAre(2));
    ASSERT_EQ(op.program.files.size(), 1U);
    EXPECT_EQ(op.program.files[0].name, file);
  }
}

TEST(Linker, TheRealLinkerIsLeftToDecideBetweenWeakAndStrong) {
  const project::Operator op = testing::loadFiles({{"a.c", "__attribute__((weak)) int gain(void) { return 1; }"},
                                                   {"m.c", kCallsGain},
                                                   {"z.c", "int gain(void) { return 5; }"}},
                                                  "step");
  for (const frontend::BuildPlan::Unit& unit : op.build.units) EXPECT_THAT(unit.text(), Not(HasSubstr("#pragma")));
  // Behind tecs's back, both become strong.
  writeFile(op.build.units[0].sources[0], "int gain(void) { return 1; }");
  concrete::Runner runner(concrete::compile(op.program));
  EXPECT_THAT(testing::refusalOf([&] { native::Build(op).check({{{}}}, runner); }), HasSubstr("multiple definition"));
}

}  // namespace
}  // namespace tecs

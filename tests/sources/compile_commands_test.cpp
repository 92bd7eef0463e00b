#include <gmock/gmock.h>

#include "support/text.h"
#include "testing/drive.h"

namespace tecs {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using testing::Files;
using ::testing::HasSubstr;

constexpr const char* kGivesK = "#ifndef K\n#define K 0\n#endif\nenum E { A };\nint step(void) { return K; }";

struct Entry {
  std::string command;
  std::string file = "m.c";
  std::string directory = ".";
};

Files with(Files files, const std::vector<Entry>& entries) {
  const auto quoted = [](const std::string& text) {
    return '"' + replaced(replaced(text, "\\", "\\\\"), "\"", "\\\"") + '"';
  };
  std::string text;
  for (const Entry& entry : entries) {
    text += (text.empty() ? "" : ",") + ("{\"directory\": " + quoted(entry.directory)) +
            ", \"file\": " + quoted(entry.file) + ", \"command\": " + quoted(entry.command) + "}";
  }
  files["compile_commands.json"] = "[" + text + "]";
  return files;
}

int64_t resultOf(const Files& files, const sources::Options& options = {}) {
  const project::Operator op = testing::loadFiles(files, "step", options);
  testing::expectAgreesWithCompiler(op);
  return testing::resultsOf(op, {{}})[0];
}

std::string refusalOf(const Files& files) {
  return testing::refusalOf([&] { testing::loadFiles(files, "step"); });
}

TEST(CompileCommands, EverySpellingOfAMacroIsRead) {
  const Files files{
      {"m.c", kGivesK}, {"outer.rsp", "@inner.rsp"}, {"inner.rsp", "-D \"K=2 + 3\"\r\n"}, {"cfg/k.h", "#define K 5"}};
  for (const char* command :
       {"gcc -DK=1 -UK -D K=5", "ccache gcc @outer.rsp", "gcc -Wp,-DK=5", "gcc -Xclang -DK=5", "gcc -include cfg/k.h",
        "gcc -Icfg -imacros k.h", "cl.exe /nologo /MT /DK=5", "clang-cl /D K#5", "cl /FIcfg\\k.h", "cl.exe @outer.rsp",
        "armcc --via inner.rsp", "cl430 --define=K=5"})
    EXPECT_EQ(resultOf(with(files, {{command + std::string(" -c m.c")}})), 5) << command;
  EXPECT_EQ(resultOf(with(files, {{"gcc -DK=1 -UK -c m.c"}})), 0);
  EXPECT_EQ(resultOf(with(files, {{"gcc -DK=1 -c m.c"}}), {.defines = {"K=2"}}), 2);
}

TEST(CompileCommands, TheCompilerAndItsFlagsGiveTheTarget) {
  struct Case {
    const char* command;
    const char* expression;
    int64_t value;
  };
  for (const auto& [command, expression, value] :
       {Case{"gcc -funsigned-char", "(char)-1", 255},
        {"gcc -funsigned-char -fsigned-char", "(char)-1", -1},
        {"cl.exe /J", "(char)-1+sizeof(long)", 259},
        {"gcc -fshort-enums", "sizeof(enum E)", 1},
        {"gcc -m32", "sizeof(long)", 4},
        {"gcc -fpack-struct=2", "sizeof(struct{char c;int i;})", 6},
        {"gcc -std=c99", "__STDC_VERSION__", 199901},
        {"gcc -ansi", "__STRICT_ANSI__", 1},
        {"gcc -fwrapv", "2147483647+1", INT32_MIN},
        {"/opt/bin/arm-none-eabi-gcc-12", "sizeof(long)*10+sizeof(enum E)", 41},
        {"arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfpu=unheard-of", "__ARM_ARCH_7EM__", 1},
        {"powerpc-eabi-gcc", "__BYTE_ORDER__", 4321},
        {"clang -target msp430", "sizeof(int)", 2},
        {"avr-gcc -mmcu=atmega328p", "sizeof(double)", 4}}) {
    const std::string line = std::string(command) + " \"-DK=" + expression + "\" -c m.c";
    EXPECT_EQ(resultOf(with({{"m.c", kGivesK}}, {{line}})), value) << line;
  }
}

TEST(CompileCommands, ACompilerThatSaysNothingLeavesTheTargetOpen) {
  for (const char* compiler : {"gcc", "iccarm", "tricore-elf-gcc"}) {
    const Files files = with({{"m.c", "long step(long a) { return a; }"}}, {{compiler + std::string(" -c m.c")}});
    EXPECT_EQ(testing::loadFiles(files).otherTargets.size(), 1U) << compiler;
  }
}

TEST(CompileCommands, EachFileHasItsOwnFlags) {
  const Files files{{"a.c", "#include <own.h>\nint a(void) { return K + OWN; }"},
                    {"b.c", "#include <own.h>\n#ifdef K\n#error\n#endif\nint b(void) { return OWN + FORCED; }"},
                    {"m.c", "int a(void), b(void); int step(void) { return K + FORCED + a() + b(); }"},
                    {"forced.h", "enum { FORCED = 10000 };"},
                    {"one/own.h", "#define OWN 100"},
                    {"two/own.h", "#define OWN 2000"}};
  for (const std::string compiler : {"gcc", "arm-none-eabi-gcc"}) {
    EXPECT_EQ(resultOf(with(files, {{compiler + " -DK=10 -Ione -c a.c", "a.c"},
                                    {compiler + " -Itwo -include forced.h -std=c89 -c b.c", "b.c"},
                                    {compiler + " -DK -include forced.h -c m.c"}})),
              22111);
  }
}

TEST(CompileCommands, PathsOfAnotherMachineLeadToTheFoldersFiles) {
  const Files files{{"src/m.c", "#include <k.h>\nint step(void) { return K + L; }"},
                    {"old/m.c", "int step(void) { return 0; }"},
                    {"Api/k.h", "#define K 5"},
                    {"old/k.h", "#define K 1"},
                    {"build/l.rsp", "-DL=10"}};
  for (const Entry& entry :
       {Entry{"gcc -I/ci/pump/Api @l.rsp -c /ci/pump/src/m.c", "/ci/pump/src/m.c", "/ci/pump/build"},
        {"gcc -I../Api @l.rsp -c ../src/m.c", "../src/m.c", "/ci/pump/build"},
        {R"("C:\Program Files\gcc.exe" -IC:\Work\Pump\API @l.rsp -c ..\SRC\M.c)", R"(c:\work\pump\SRC\M.c)",
         R"(C:\Work\Pump\build)"}})
    EXPECT_EQ(resultOf(with(files, {entry})), 15) << entry.command;
}

TEST(CompileCommands, AFlagThatCannotBeHonouredIsRefusedByName) {
  for (const std::string flag :
       {"-ffast-math", "-Ofast", "-funsigned-bitfields", "-mint8", "@gone.rsp", "@self.rsp", "-std=c++17"}) {
    EXPECT_THAT(refusalOf(with({{"m.c", kGivesK}, {"self.rsp", "@self.rsp"}}, {{"gcc " + flag + " -c m.c"}})),
                AllOf(HasSubstr("m.c: "), HasSubstr(flag), HasSubstr("compile_commands.json")));
  }
  EXPECT_THAT(refusalOf(with({{"m.c", kGivesK}}, {{"cl /fp:fast m.c"}})), HasSubstr("/fp:fast"));
  EXPECT_EQ(refusalOf(with({{"m.c", kGivesK}, {"plot.c", ""}}, {{"gcc -c m.c"}, {"gcc -Ofast -c plot.c", "plot.c"}})),
            "");
}

TEST(CompileCommands, TwoWaysToBuildOneProgramAreRefusedWhereTheyMatter) {
  const Files files{{"m.c", "int a(void); int step(void) { return a(); }"}, {"a.c", "int a(void) { return K; }"}};
  const Entry root{"gcc -c m.c"};
  EXPECT_THAT(refusalOf(with(files, {root, {"gcc -DK=1 -c a.c", "a.c"}, {"gcc -DK=2 -c a.c", "a.c"}})),
              HasSubstr("-DK=1"));
  EXPECT_EQ(resultOf(with(files, {root, {"gcc -DK=1 -c a.c", "a.c"}, {"gcc -DK=1 -DSHARED -fPIC -c a.c", "a.c"}})), 1);
  EXPECT_THAT(refusalOf(with(files, {root, {"gcc -DK=1 -fshort-enums -c a.c", "a.c"}})), HasSubstr("-fshort-enums"));
}

TEST(CompileCommands, ADatabaseThatGivesNothingIsNotIgnored) {
  const Files files{{"m.c", kGivesK}};
  EXPECT_THAT(refusalOf(with(files, {})), HasSubstr("lists no C file"));
  EXPECT_THAT(refusalOf(with(files, {{"gcc -c x.c", "x.c", "/ci"}})), HasSubstr("/ci/x.c"));
  EXPECT_THAT(refusalOf(with({{"a/m.c", kGivesK}, {"b/m.c", kGivesK}}, {{"gcc -c m.c", "m.c", "/ci"}})),
              HasSubstr("more than one way"));
  EXPECT_THAT(testing::loadFiles({{"m.c", kGivesK}, {"build/compile_commands.json", "[]"}}).notes,
              Contains(HasSubstr("--compile-commands")));
  for (const char* text : {"[{", "{}", "[{\"file\": \"m.c\"}]"})
    EXPECT_THAT(refusalOf({{"m.c", kGivesK}, {"compile_commands.json", text}}), HasSubstr("write it again")) << text;
  EXPECT_THAT(testing::loadFiles(with(files, {{"gcc -c m.c"}, {"gcc -c irq.c", "irq.c"}})).notes,
              Contains(HasSubstr("irq.c")));
}

}  // namespace
}  // namespace tecs

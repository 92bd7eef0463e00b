#include <gtest/gtest.h>

#include "native/build.h"
#include "native/test_program.h"
#include "native/toolchain.h"
#include "project/project.h"
#include "support/error.h"
#include "support/process.h"
#include "support/text.h"
#include "testing/drive.h"
#include "testing/paths.h"

namespace tecs::native {
namespace {

namespace fs = std::filesystem;

constexpr const char* kFilter = R"(
  typedef enum { Low = 3, High = -2 } Gear;
  typedef struct { int16_t last[2]; float sum; Gear gear; uint64_t wide; } Memory;
  void step_init(Memory *memory) { memory->sum = 0.5f; }
  void step(int16_t sample, double gain, Gear gear, Memory *memory) {
    memory->last[1] = memory->last[0];
    memory->last[0] = sample;
    memory->sum += sample * gain;
    memory->gear = gear;
    memory->wide = sample;
  }
)";

ir::Test filterTest() {
  return {{{{{0, static_cast<ir::Word>(-7)}, {1, ir::fromReal(ir::Scalar::F64, 0.1)}}, 3},
           {{{0, 0}, {2, static_cast<ir::Word>(-2)}}, 400}}};
}

/// Changes the code behind tecs's back.
void edit(const project::Operator& op, const std::string& what, const std::string& with) {
  for (const fs::path& file : op.build.filesRead) writeFile(file, replaced(readFile(file), what, with));
}

void check(const project::Operator& op, const ir::Test& test) {
  concrete::Runner runner(concrete::compile(op.program));
  Build(op).check(test, runner);
}

TEST(Replay, AcceptsTheSameCodeAndNoticesAChangeDespiteItsCache) {
  const project::Operator op = testing::load(kFilter);
  EXPECT_NO_THROW(check(op, filterTest()));
  edit(op, "0.5f", "0.50001f");
  EXPECT_THROW(check(op, filterTest()), InternalError);
}

TEST(Replay, EveryNanIsTheSameValue) {
  EXPECT_NO_THROW(check(testing::load("double step(double x) { return -(x / x); }"), {{{}}}));
}

TEST(Replay, ATestThatRunsIntoAnErrorIsRefused) {
  EXPECT_THROW(check(testing::load("int step(int a) { return a + 1; }"), {{{{{0, INT32_MAX}}}}}), InternalError);
}

TEST(Replay, CodeThatTheCompilerRefusesIsTheUsersToMend) {
  const project::Operator op = testing::load("int step(int a) { return a; }");
  edit(op, "return a", "return missing");
  EXPECT_THROW(check(op, {{{}}}), InputError);
}

TEST(Replay, AMissingCompilerIsNamed) {
  const ScratchFolder scratch;
  try {
    buildProgram({}, "int main(void) { return 0; }", {"no-such-compiler"}, scratch.path());
    FAIL() << "it built";
  } catch (const InputError& error) {
    EXPECT_TRUE(contains(error.what(), "'no-such-compiler'")) << error.what();
  }
}

/// Sets $CC for as long as it lasts.
class Compiler {
 public:
  explicit Compiler(const std::string& command) { setenv("CC", command.c_str(), 1); }
  Compiler(const Compiler&) = delete;
  Compiler& operator=(const Compiler&) = delete;
  ~Compiler() { setenv("CC", before_.c_str(), 1); }

 private:
  std::string before_ = systemCompiler();
};

std::string refusalOf(const project::Operator& op) {
  return testing::refusalOf([&] { check(op, {{{}}}); });
}

TEST(Replay, TheCompilerMayHaveArguments) {
  const project::Operator op = testing::load("#ifndef K\n#define K 1\n#endif\nint step(void) { return K; }");
  {
    const Compiler compiler("cc '-DK=(3 - 2)'");
    EXPECT_NO_THROW(check(op, {{{}}}));
  }
  const Compiler compiler("cc -DK=2");
  EXPECT_THROW(check(op, {{{}}}), InternalError);
}

TEST(Replay, AProgramThatCannotStartIsTheUsersToMend) {
  constexpr const char* kCode = "int step(void) { return 1; }";
  EXPECT_TRUE(contains(refusalOf(testing::load(kCode, "step", {.runWith = "no-such-emulator"})), "--run-with no-such"));
  EXPECT_TRUE(
      contains(refusalOf(testing::load(kCode, "step", {.runWith = R"(sh -c '"$0" "$@"; exit 132')"})), "status 132"));
  const Compiler compiler("cc -Wl,--dynamic-linker=/no/such/loader");
  EXPECT_TRUE(contains(refusalOf(testing::load(kCode)), "TMPDIR"));
}

constexpr const char* kDependsOnTheTarget = R"(
  #include <string.h>
  typedef union { uint64_t whole; uint8_t bytes[8]; struct { unsigned low : 3, wide : 11; int rest : 9; } bits; float real; } Cell;
  static Cell kept = {.bits = {5, 1234, -7}};
  uint64_t step(unsigned long a, char c, uint32_t d, double e) {
    uint32_t low = a;
    kept.bits.wide = a + kept.bytes[d % 8];
    kept.bytes[2] ^= c;
    return kept.whole + kept.bits.rest + (a + 5 < a) + c + (memcmp(&low, &d, 4) > 0) + (long) (e / 3);
  })";

TEST(RealTarget, ArmAndPowerPcAgreeUnderAnEmulator) {
  for (const auto& [triple, emulator] :
       {std::pair{"arm-linux-gnueabihf", "qemu-arm"}, {"powerpc-linux-gnu", "qemu-ppc"}}) {
    SCOPED_TRACE(triple);
    const Compiler compiler(triple + std::string("-gcc -static"));
    testing::expectAgreesWithCompiler(
        testing::load(kDependsOnTheTarget, "step", {.target = triple, .runWith = emulator}));
  }
}

TEST(RealTarget, ACompilerForAnotherTargetIsNoticed) {
  const Compiler compiler("powerpc-linux-gnu-gcc -static");
  EXPECT_TRUE(contains(
      refusalOf(testing::load(kDependsOnTheTarget, "step", {.target = "arm-linux-gnueabihf", .runWith = "qemu-ppc"})),
      "check that --target"));
}

TEST(Replay, ASanitizerConfirmsOnlyTheFaultThatOccurs) {
  const project::Operator op = testing::load("int step(int a) { return 10 / a; }");
  Build build(op);
  EXPECT_TRUE(build.confirms({{{}}}, {ir::FaultKind::DivisionByZero}));
  EXPECT_FALSE(build.confirms({{{}}}, {ir::FaultKind::BadShift}));
  EXPECT_FALSE(build.confirms({{{{{0, 2}}}}}, {ir::FaultKind::DivisionByZero}));
}

class TestProgram {
 public:
  TestProgram(const project::Operator& op, const std::vector<NamedTest>& tests)
      : folder_(testing::folderWith(testProgram(op, tests))) {}

  std::string text() const { return readFile(folder_ / "tecs_tests.c"); }

  /// Builds it as strict C99, with `more` for the compiler, and runs it.
  ProcessResult run(const std::string& round = "", const std::string& more = "-O1") const {
    const ProcessResult built = runProcess({"env", "-C", folder_, "cc", "-std=c99", "-pedantic", "-Wall", "-Wextra",
                                            "-Wno-unused-parameter", "-Werror", more, "@cc.args", "-o", "tests"},
                                           120);
    EXPECT_EQ(built.status, 0) << built.output;
    return runProcess(round.empty() ? std::vector<std::string>{folder_ / "tests"}
                                    : std::vector<std::string>{folder_ / "tests", round},
                      120);
  }

  const fs::path& folder() const { return folder_; }

 private:
  fs::path folder_;
};

TEST(CProgram, PassesAndThenFailsOnChangedCode) {
  const project::Operator op = testing::load(kFilter);
  const TestProgram program(op, {{"first", filterTest()}, {"second", {{{{{0, 9}}}}}}});
  const ProcessResult before = program.run();
  EXPECT_EQ(before.output, "PASS first\nPASS second\n");
  EXPECT_EQ(before.status, 0);
  edit(op, "= memory->last[0]", "= memory->last[0] / 2");
  const ProcessResult after = program.run();
  EXPECT_EQ(
      after.output,
      "FAIL first: cycle 2: scalar 1 of memory is 0xfffffffffffffffd, expected 0xfffffffffffffff9\nPASS second\n");
  EXPECT_EQ(after.status, 1);
}

TEST(CProgram, ChecksEveryCycleOfAHoldYetStaysSmall) {
  const project::Operator op = testing::load("int step(int a) { static int n; return a + (++n == -5000); }");
  const TestProgram program(op, {{"hold", {{{{}, 90'000}}}}});
  EXPECT_LT(program.text().size(), 10'000);
  edit(op, "-5000", "5000");
  EXPECT_EQ(program.run().output, "FAIL hold: cycle 5000: scalar 0 of result is 0x1, expected 0x0\n");
}

TEST(CProgram, MemoryThatInitLeavesAloneTakesARoundForEachTest) {
  const TestProgram program(testing::load("int step(int a) { static int sum; return sum += a; }"),
                            {{"one", {{{{{0, 1}}}}}}, {"two", {{{{{0, 2}}}}}}});
  EXPECT_EQ(program.run().status, 2);
  EXPECT_EQ(program.run("3").status, 2);
  EXPECT_EQ(program.run("1").output, "PASS one\n");
  EXPECT_EQ(program.run("2").output, "PASS two\n");
}

TEST(CProgram, KeepsEachFilesMacrosAndLinksWhatTecsLinked) {
  const project::Operator op =
      testing::loadFiles({{"m.c", "int gain(void); int step(void) { return K + gain(); } int main(void) { return 0; }"},
                          {"a.c", "int gain(void) { return K; } int main(void) { return 0; }"},
                          {"compile_commands.json", R"([{"directory": ".", "file": "m.c", "command": "cc -DK=1 -c m.c"},
                                     {"directory": ".", "file": "a.c", "command": "cc -DK=20 -c a.c"}])"}},
                         "step");
  EXPECT_EQ(TestProgram(op, {{"sum", {{{}}}}}).run().output, "PASS sum\n");
}

TEST(CProgram, NamesStayText) {
  const std::string name = R"(a"b\n%s??/)";
  EXPECT_EQ(TestProgram(testing::load("int step(int a) { return a; }"), {{name, {{{}}}}}).run().output,
            "PASS " + name + "\n");
}

TEST(CProgram, OfKcgCodeNeedsNeitherHeapNorStdioNorThisMachinesPaths) {
  const fs::path code = testing::sourceFolder() / "examples/shunting";
  const TestProgram program(project::Project({.folder = code}).load(""),
                            {{"a", {{{{}, 3}}}}, {"b", {{{{{0, 1}}, 2}}}}});
  EXPECT_FALSE(contains(program.text(), code.string()));
  EXPECT_EQ(program.run("", "-DTECS_NO_STDIO").status, 0);
  const std::string imports = runProcess({"nm", "--undefined-only", program.folder() / "tests"}, 60).output;
  EXPECT_TRUE(contains(imports, "__libc_start_main")) << imports;
  for (const char* name : {"alloc", "printf", "puts"}) EXPECT_FALSE(contains(imports, name)) << imports;
}

}  // namespace
}  // namespace tecs::native

#include "drivers/driver.h"

#include <fmt/format.h>

#include <regex>

#include "drivers/import.h"
#include "subject.h"
#include "support/files.h"
#include "support/process.h"
#include "support/random.h"
#include "support/text.h"

namespace tecs::drivers {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// A driver's folder, in which shell commands run.
class Driver {
 public:
  Driver(const Subject& subject, Tool tool) {
    for (const auto& [name, text] : driverFiles(subject.op, tool, {})) writeFile(path() / name, text);
    flags_ = subject.op.build.flags;
  }

  const std::filesystem::path& path() const { return folder_.path(); }

  /// The command gets the user's compiler flags as its arguments.
  ProcessResult shell(const std::string& command) const {
    std::vector<std::string> words{"bash", "-c", "cd \"$0\" && " + command, path()};
    words.insert(words.end(), flags_.begin(), flags_.end());
    return runProcess(words, 120);
  }

  void build(const std::string& extra) const {
    const ProcessResult result =
        shell("cc -std=c99 -Wall -Werror \"$@\" -Iinclude driver.c $(find . -name 'unit*.c') " + extra + " -o driver");
    EXPECT_EQ(result.status, 0) << result.output;
  }

  void buildForKlee() const {
    std::filesystem::copy(testing::sourceFolder() / "tests/drivers/data/klee_stand_in.c", path());
    build("klee_stand_in.c -lm");
  }

 private:
  ScratchFolder folder_;
  std::vector<std::string> flags_;
};

TEST(KleeDriver, NamesEachScalarByFieldTypeAndStep) {
  const Driver driver(Subject(kWingMirror), Tool::Klee);
  driver.buildForKlee();
  EXPECT_EQ(driver.shell("VALUES=1 ./driver").output,
            "field: inC.ctrl, type: enum Lock, sequence: 1\n"
            "field: inC.wingMirrorData.automaticControl, type: boolean, sequence: 1\n"
            "field: inC.wingMirrorData.mirrorState[0], type: enum MirrorState, sequence: 1\n"
            "field: inC.wingMirrorData.mirrorState[1], type: enum MirrorState, sequence: 1\n"
            "field: outC.mirrorCommand[0], type: enum MirrorState, sequence: 1\n"
            "field: outC.mirrorCommand[1], type: enum MirrorState, sequence: 1\n"
            "field: outC.carState, type: enum Lock, sequence: 1\n");
  EXPECT_EQ(driver.shell("VALUES=2 ./driver").status, 9);
  EXPECT_EQ(driver.shell("VALUES=12 ./driver").status, 9);
}

TEST(KleeDriver, EndsWhereAlgorithmTwoDoes) {
  const Driver driver(Subject(kLamp), Tool::Klee);
  driver.buildForKlee();
  for (const auto& [values, cycles] :
       {std::pair("0", 1), std::pair("11", 2), std::pair("101", 3), std::pair("100", 3)}) {
    EXPECT_EQ(driver.shell(fmt::format("VALUES={} ./driver | grep -c inC", values)).output,
              fmt::format("{}\n", cycles));
  }
}

TEST(KleeDriver, GoesOnPastRealOutputs) {
  const Driver driver(Subject("tests/drivers/data/reals"), Tool::Klee);
  driver.buildForKlee();
  const ProcessResult result = driver.shell("VALUES= ./driver");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.output, HasSubstr("field: outC.result, type: float32, sequence: 1\n"));
  EXPECT_THAT(result.output, HasSubstr("field: outC.doubled, type: float64, sequence: 1\n"));

  // The stand-in must be able to see the fault that this guards against.
  writeFile(driver.path() / "driver.c",
            replaced(readFile(driver.path() / "driver.c"), "v.bits == w.bits", "v.real == w.real"));
  driver.build("klee_stand_in.c -lm");
  EXPECT_EQ(driver.shell("VALUES= ./driver").status, 8);
}

TEST(CbmcDriver, BoundsEachOfItsLoopsByAConstant) {
  const std::string source = driverSource(Subject("examples/shunting").op, Tool::Cbmc, {});
  const std::regex loop(R"(for \([^;]*; ([^;]*);)");
  const std::regex bounded(R"([\w\[\]]+ <=? (\d+|TECS_[A-Z_]+)( && .*)?)");
  size_t loops = 0;
  for (std::sregex_iterator each(source.begin(), source.end(), loop), end; each != end; ++each, ++loops)
    EXPECT_TRUE(std::regex_match(each->str(1), bounded)) << each->str(1);
  EXPECT_GE(loops, 4);
}

TEST(CbmcDriver, RunsAnOperatorWithMemoryTwice) {
  const Driver driver(Subject(kPlain, "accumulate"), Tool::Cbmc);
  driver.build(
      "-include stdio.h '-D__CPROVER_assume(c)=(v = 7)' '-D__CPROVER_input(n, v)=puts(n)' "
      R"('-D__CPROVER_output(n, v)=printf("%d\n", v)')");
  EXPECT_EQ(driver.shell("./driver").output, "field: inC.x, type: int32\n1\nfield: inC.x, type: int32\n2\n");
}

TEST(AflDriver, ReadsBytesAsTheImportDoes) {
  const Subject subject(kPlain, "mixed");
  const Driver driver(subject, Tool::Afl);
  const auto& ports = subject.op.build.harness.inputs;
  writeFile(driver.path() / "driver.c",
            readFile(driver.path() / "driver.c") + fmt::format(R"(int printf(const char *, ...);
__attribute__((destructor)) static void show(void) {{ printf("%d %d %.9g %d %.17g", {0}, {1}, {2}, {3}.levels[1], {3}.time); }})",
                                                               ports[0].lvalue(), ports[1].lvalue(), ports[2].lvalue(),
                                                               ports[3].lvalue()));
  driver.build("");
  Random random(1);
  for (int trial = 0; trial < 25; ++trial) {
    std::string bytes(1 + random.below(40), '\xff');
    for (char& byte : bytes) byte = random.oneIn(2) ? byte : static_cast<char>(random.next());
    writeFile(driver.path() / "input", bytes);
    std::string last;
    subject.trace(testFromFuzzerInput(subject.op.program, bytes), [&](const concrete::Runner& runner) {
      const auto in = runner.inputs();
      return last = fmt::format("{} {} {:.9g} {} {:.17g}", in[0], static_cast<int>(in[1]),
                                ir::toReal(ir::Scalar::F32, in[2]), static_cast<int>(in[4]),
                                ir::toReal(ir::Scalar::F64, in[5]));
    });
    EXPECT_EQ(driver.shell("./driver < input").output, last);
    EXPECT_THAT(last, ::testing::Not(::testing::AnyOf(HasSubstr("nan"), HasSubstr("inf"))));
  }
}

TEST(AflDriver, GivesAQueueThatCoversTheWingMirror) {
  const Subject subject(kWingMirror);
  const Driver driver(subject, Tool::Afl);
  const ProcessResult fuzzing = driver.shell(
      "AFL_NO_UI=1 AFL_SKIP_CPUFREQ=1 AFL_NO_AFFINITY=1 AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1 bash run.sh -s 1 -E "
      "1000 -t 5000");
  ASSERT_EQ(fuzzing.status, 0) << fuzzing.output;
  const engine::Outcome outcome = importResults(subject.task, findResultFiles(driver.path() / "results"),
                                                [](const std::string& warning) { ADD_FAILURE() << warning; });
  EXPECT_THAT(subject.missed(outcome, coverage::Criterion::State), ElementsAre());
  EXPECT_THAT(subject.missed(outcome, coverage::Criterion::Transition), ElementsAre());
}

}  // namespace
}  // namespace tecs::drivers

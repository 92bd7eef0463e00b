#include <gmock/gmock.h>

#include "support/files.h"
#include "support/process.h"
#include "testing/paths.h"

namespace tecs {
namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;

std::string program() { return testing::buildFolder() / "tecs"; }
std::string inRepository(const char* path) { return testing::sourceFolder() / path; }

std::string outputOf(const std::vector<std::string>& command) {
  const ProcessResult result = runProcess(command, 300);
  EXPECT_EQ(result.status, 0) << result.output;
  return result.output;
}

TEST(Commands, PathsWriteOneTestForEachPath) {
  const ScratchFolder out;
  EXPECT_THAT(outputOf({program(), "generate", inRepository("examples/wing-mirror"), "--engine", "paths",
                        "--no-minimize", "-o", out.path()}),
              HasSubstr("Explored 5 paths; there are no more."));
  EXPECT_EQ(std::ranges::distance(std::filesystem::directory_iterator(out.path() / "tests")), 5);
}

TEST(Commands, NeverCallAHiddenTransitionUnreachable) {
  const ScratchFolder out;
  EXPECT_THAT(outputOf({program(), "generate", inRepository("tests/automata/data/guards"), "--criterion", "transition",
                        "-o", out.path()}),
              ContainsRegex("transition +16 +11 +0 +5"));
  EXPECT_THAT(readFile(out.path() / "report.html"), HasSubstr("does not tell this self-loop from staying"));
}

TEST(Commands, DriverAndImportShareAnEncoding) {
  const ScratchFolder out;
  const std::string code = inRepository("examples/wing-mirror");
  outputOf({program(), "driver", code, "--for", "afl", "-o", out.path() / "afl"});
  EXPECT_THAT(readFile(out.path() / "afl/driver.c"), HasSubstr("ctrl, 1, UNLOCKED, LOCKED);"));
  writeFile(out.path() / "afl/queue/id:000000", "\2\2\2\2\1\1");
  writeFile(out.path() / "afl/queue/id:000001", "");
  const std::string summary =
      outputOf({program(), "import", code, out.path() / "afl/queue", "-o", out.path() / "suite"});
  EXPECT_THAT(summary, ContainsRegex("transition +2 +2 +0 +0"));
  EXPECT_THAT(summary, HasSubstr("id:000001: skipped"));
  EXPECT_THAT(readFile(out.path() / "suite/tests/test_001.sss"), HasSubstr("(CLOSED,CLOSED)"));
}

TEST(Benchmarks, TheStudyHasARowForEachSetting) {
  const std::string tables = outputOf({inRepository("bench/study.py"), inRepository("examples/wing-mirror"), "--tecs",
                                       program(), "--engines", "goal,paths", "--", "--criterion", "transition"});
  EXPECT_THAT(tables, ContainsRegex(R"(\| paths, whole \| [0-9.]+ \| 5 \| 5 \| 8 \| 2 \| 2 \| 0 \| 100.0%)"));
  EXPECT_THAT(tables, ContainsRegex(R"(\| goal \| [0-9.]+ \|  \| 1 \| 2 \| 2 \| 2 \| 0 \| 100.0%)"));
  EXPECT_THAT(tables, HasSubstr("Times sooner"));
}

TEST(Benchmarks, ScalingProgramsGrowAndAreDecided) {
  const std::string table = outputOf(
      {inRepository("bench/scaling.py"), "--tecs", program(), "--inputs", "4", "--checks", "2", "--timer", "3"});
  EXPECT_THAT(table, ContainsRegex(R"(\| checks \| 4 \| 20 \| 3 \| [0-9]+ \| 0 \|)"));
  EXPECT_THAT(table, ContainsRegex(R"(\| timer \| 4 \| 2 \| 30 \| [0-9]+ \| 0 \|)"));
}

}  // namespace
}  // namespace tecs

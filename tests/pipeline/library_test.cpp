// The library as another program uses it.

#include <gmock/gmock.h>

#include "pipeline/tecs.h"
#include "testing/load.h"

namespace tecs {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr const char* kCode = R"(int step(unsigned char level, int parts) {
  if (level > 300) return -1;
  if (level == 90) return 12 / parts;
  return level + 1;
}
)";

Settings settingsFor(const std::string& code) {
  Settings settings{.root = "step", .criteria = {coverage::Criterion::Branch}};
  settings.code.folder = testing::folderWith({{"step.c", code}});
  settings.out = testing::folderWith({});
  return settings;
}

std::vector<Result::Cycle> cyclesOf(const Result& result, const Result::Test& test) {
  std::vector<Result::Cycle> cycles;
  result.forEachCycle(test, [&](const Result::Cycle& cycle) { cycles.push_back(cycle); });
  return cycles;
}

TEST(Library, GivesVerdictsTestsAndFindingsWithoutPrinting) {
  Settings settings = settingsFor(kCode);
  settings.properties = {"result != 8"};
  size_t verdicts = 0;
  ::testing::internal::CaptureStdout();
  ::testing::internal::CaptureStderr();
  const Result result = generate(settings, {.onVerdict = [&](size_t, size_t, size_t) { ++verdicts; }});
  EXPECT_EQ(::testing::internal::GetCapturedStdout() + ::testing::internal::GetCapturedStderr(), "");
  EXPECT_GT(verdicts, 0);
  EXPECT_EQ(result.status, ExitStatus::CheckFailed);

  ASSERT_EQ(result.objectives.size(), 4);
  EXPECT_EQ(result.objectives[0].text, "level > 300 is true");
  EXPECT_EQ(result.objectives[0].verdict.status, ir::Status::Unreachable);
  const Result::Objective& ninety = result.objectives[2];
  EXPECT_EQ(ninety.place.text(), "step.c:3");
  const Result::Test& test = result.tests.at(ninety.test.value());
  EXPECT_TRUE(exists(result.out / test.file));
  const Result::Cycle cycle = cyclesOf(result, test).at(ninety.cycle - 1);
  EXPECT_EQ(cycle.inputs.at("level").text, "90");
  EXPECT_THAT(cycle.outputs.at("result").numbers, ElementsAre(12 / static_cast<int>(cycle.inputs.at("parts").bits[0])));

  EXPECT_EQ(cyclesOf(result, result.properties.at(0).witness.value()).back().outputs.at("result").text, "8");
  ASSERT_EQ(result.findings.size(), 1);
  const Result::Cycle last = cyclesOf(result, result.findings[0].witness).back();
  EXPECT_EQ(last.inputs.at("parts").text, "0");
  EXPECT_TRUE(last.outputs.empty());
}

TEST(Library, ReplaysAndMutatesWhatItGenerated) {
  Settings settings = settingsFor("int step(int level) { return level > 90 ? 1 : 0; }");
  const std::filesystem::path suite = generate(settings).out / "tests";
  settings.out = testing::folderWith({});
  const Result replayed = replay(settings, suite);
  EXPECT_EQ(replayed.tally.covered, 2);
  EXPECT_TRUE(replayed.records.at(0).passed());
  const Result mutated = mutate(settings, suite);
  EXPECT_GT(mutated.tally.covered, 0);
  EXPECT_EQ(mutated.criteria.at("mutation").objectives, mutated.tally.objectives);
}

TEST(Library, WarnsOfAnEditedTestThroughTheListener) {
  const Settings settings = settingsFor("int step(int level) { return level; }");
  writeFile(generate(settings).out / "tests/test_001.sss", "edited");
  std::vector<std::string> warnings;
  generate(settings, {.onWarning = [&](const std::string& text) { warnings.push_back(text); }});
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("is kept as test_001.sss.edited")));
}

TEST(Library, RefusesSettingsOutsideTheirRange) {
  Settings settings = settingsFor(kCode);
  EXPECT_THROW(generateAll(settings, {.index = 0, .count = 2}), InputError);
  settings.jobs = 0;
  EXPECT_THROW(generate(settings), InputError);
}

// A program gives no flags, so earlier results have to be judged by the settings themselves.
TEST(Library, RunsAnOperatorAgainIfASettingHasChanged) {
  Settings settings = settingsFor("int step(int level) { return level > 90 ? 1 : 0; }");
  settings.assumptions = {"level < 50"};
  EXPECT_EQ(generateAll(settings).total().tally.unreachable, 1);
  EXPECT_TRUE(generateAll(settings).operators.at(0).reused);
  settings.assumptions.clear();
  EXPECT_EQ(generateAll(settings).total().tally.unreachable, 0);
}

}  // namespace
}  // namespace tecs

// How a user learns of a guess and settles it.

#include <algorithm>

#include "testing/program.h"

namespace tecs::testing {
namespace {

using nlohmann::json;

/// The branch and the condition `boost is false` are dead unless somebody changes the calibration.
constexpr const char* kFan = R"(int boost = 1;
int step(unsigned char level) {
  if (boost) return level + 9;
  return level;
}
)";

class Guesses : public Program {
 protected:
  Guesses() { write("code/step.c", kFan); }

  json objective(const std::string& out, const std::string& text) const {
    const json all = report(out);
    for (const json& each : all["objectives"]) {
      if (each["text"] == text) return each;
    }
    throw std::invalid_argument("no objective: " + text);
  }
};

TEST_F(Guesses, AreShownEverywhereWithTheFlagThatConfirmsThem) {
  ASSERT_EQ(tecs("generate code -o open"), 0) << output;
  EXPECT_TRUE(says("2 undecided objectives would be unreachable under a guess")) << output;
  EXPECT_TRUE(says("\n  --fixed boost  if ")) << output;
  EXPECT_EQ(objective("open", "boost is false")["unreachable_if"][0]["flag"], "--fixed boost");
  const json memories = report("open")["environment"];
  const auto isTheCalibration = [](const json& each) {
    return each["name"] == "boost" && each["role"] == "calibration";
  };
  EXPECT_TRUE(std::ranges::any_of(memories, isTheCalibration)) << memories;
  ASSERT_EQ(shell(R"("$0" inspect code)"), 0) << output;
  EXPECT_TRUE(says("  calibration: boost\n    evidence: ")) << output;

  ASSERT_EQ(tecs("generate code --fixed boost -o proved"), 0) << output;
  EXPECT_FALSE(says("under a guess")) << output;
  const json premises = objective("proved", "boost is false")["rests_on"];
  EXPECT_EQ(std::ranges::count(premises, json{{"kind", "declaration"}, {"text", "--fixed boost"}}), 1) << premises;
}

TEST_F(Guesses, AreCommentsOfInitThatTheUserCanTurnOn) {
  ASSERT_EQ(shell(R"(rm code/tecs.toml && "$0" init code)"), 0) << output;
  const std::string settings = read("code/tecs.toml");
  EXPECT_TRUE(contains(settings, "#   --fixed boost  if ")) << settings;
  EXPECT_EQ(tecs("generate code --fail-under 100"), 1) << output;
  write("code/tecs.toml", replaced(settings, "# fixed =", "fixed ="));
  EXPECT_EQ(tecs("generate code --fail-under 100"), 0) << output;
}

TEST_F(Guesses, PassThroughAllAndMergeAndAFlagRunsTheOperatorAgain) {
  ASSERT_EQ(tecs("generate code --all --fixed boost -o all"), 0) << output;
  EXPECT_EQ(report("all")["summary"]["unreachable"], 2);
  ASSERT_EQ(tecs("generate code --all -o all"), 0) << output;
  EXPECT_EQ(report("all")["summary"]["unreachable"], 0);
  ASSERT_EQ(shell(R"("$0" merge all -o merged)"), 0) << output;
  EXPECT_TRUE(says("\n  --fixed boost  if ")) << output;
  EXPECT_EQ(report("merged")["reliance"]["guessed_objectives"], 2);
  EXPECT_TRUE(contains(read("merged/report.html"), "<code>--fixed boost</code>"));
}

TEST_F(Guesses, AWriterInANewFileRunsTheOperatorAgain) {
  write("code/step.c",
        "int mode;\nvoid step_init(void) { mode = 0; }\n"
        "int step(void) {\n if (mode == 7) return 1;\n mode = !mode;\n return 0;\n}\n");
  ASSERT_EQ(tecs("generate code --all -o all"), 0) << output;
  ASSERT_EQ(objective("all/step", "mode == 7 is true")["status"], "unreachable");
  write("code/panel.c", "extern int mode;\nvoid on_key(void) { mode = 7; }\n");
  ASSERT_EQ(tecs("generate code --all -o all"), 0) << output;
  EXPECT_EQ(objective("all/step", "mode == 7 is true")["status"], "undecided");
}

TEST_F(Guesses, ATestThatChangesACalibrationSaysSoInEachFormat) {
  ASSERT_EQ(tecs("generate code --calibrate boost --format csv,c --fail-under 100 -o out"), 0) << output;
  const std::string file = objective("out", "boost is false")["test"];
  EXPECT_TRUE(contains(read("out/" + file), "\n#$TecsCalibrate boost 0\n"));
  EXPECT_TRUE(contains(read("out/" + replaced(file, ".sss", ".csv")), "\n#$TecsCalibrate boost 0\n"));
  EXPECT_TRUE(contains(read("out/report.html"), "This test changes a calibration: boost = 0"));
  EXPECT_EQ(shell(R"(cd out/c && cc @cc.args -o tests &&
                     for n in $(seq $(sed -n 's/#define TECS_ROUNDS //p' tecs_tests.c)); do ./tests $n || exit; done)"),
            0)
      << output;
  EXPECT_TRUE(says("CALIBRATE " + std::filesystem::path(file).stem().string() + ": boost = 0\n")) << output;

  EXPECT_EQ(tecs("replay code out/tests --calibrate boost --fail-under 100"), 0) << output;
  EXPECT_EQ(tecs("replay code out/" + file), 2) << output;
  EXPECT_TRUE(says("give --calibrate")) << output;
}

TEST_F(Guesses, ThatAFoundErrorIsAbsentComeWithTheSuggestedAssumption) {
  write("code/step.c",
        "int step(int parts) {\n int share = 12 / parts;\n if (parts == 0) return 0;\n return share;\n}");
  ASSERT_EQ(tecs("generate code"), 0) << output;
  EXPECT_EQ(objective("tecs-out", "parts == 0 is true")["unreachable_if"][0]["flag"], "--assume 'parts != 0'");
  ASSERT_EQ(tecs("generate code --assume 'parts != 0'"), 0) << output;
  EXPECT_EQ(objective("tecs-out", "parts == 0 is true")["status"], "unreachable");
}

}  // namespace
}  // namespace tecs::testing

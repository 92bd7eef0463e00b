// Whole projects, through the built program.

#include <gtest/gtest.h>

#include "results/project_results.h"
#include "support/files.h"
#include "support/process.h"
#include "support/text.h"
#include "testing/paths.h"

namespace tecs {
namespace {

namespace fs = std::filesystem;
using results::OperatorSummary;
using State = OperatorSummary::State;

class Project : public ::testing::Test {
 protected:
  Project() {
    writeFile(code / "kcg_types.h", "#pragma once\ntypedef int kcg_int;\n");
    addOperator("Clip", "", "if (x > 9) return 9;\n  return x;");
    addOperator("Sign", "", "if (x < 0) return -1;\n  return 1;");
    addOperator("Top", "#include \"Clip.h\"\n", "if (Clip(x) > 9) return 0;\n  return 1;");
  }

  void addOperator(const std::string& name, const std::string& includes, const std::string& body) const {
    const std::string head = "kcg_int " + name + "(kcg_int x)";
    writeFile(code / (name + ".h"), "#include \"kcg_types.h\"\n" + includes + "extern " + head + ";\n");
    writeFile(code / (name + ".c"), "/* $ */\n#include \"" + name + ".h\"\n" + head + " {\n  " + body + "\n}\n");
  }

  ProcessResult run(const std::vector<std::string>& command) const {
    return runProcess(command, 300, {"XDG_CACHE_HOME=" + at("cache")});
  }

  ProcessResult tecs(std::vector<std::string> words) const {
    words.insert(words.begin(), program);
    return run(words);
  }

  /// Runs --all into `out`, and gives the names of the operators that were not skipped.
  std::string generate(std::vector<std::string> flags = {}, int status = 0, const char* out = "out") const {
    std::map<std::string, fs::file_time_type> before;
    std::error_code ignored;
    for (const char* name : {"Clip", "Sign", "Top"})
      before[name] = fs::last_write_time(fs::path(at(out)) / name / "report.json", ignored);
    flags.insert(flags.begin(), {"generate", code, "--all", "--criterion", "branch", "-o", at(out)});
    const ProcessResult result = tecs(flags);
    EXPECT_EQ(result.status, status) << result.output;
    std::string written;
    for (const auto& [name, time] : before)
      written += fs::last_write_time(fs::path(at(out)) / name / "report.json", ignored) != time ? name : "";
    return written;
  }

  std::string at(const char* name) const { return scratch.path() / name; }

  ScratchFolder scratch;
  const fs::path code = scratch.path() / "my code";
  const std::string program = testing::buildFolder() / "tecs";
};

TEST_F(Project, TestsEachOperatorAsAUnit) {
  EXPECT_EQ(generate(), "ClipSignTop");
  const results::ProjectResults project = results::readReport(at("out"));
  ASSERT_EQ(project.count(State::Done), 3U);
  EXPECT_EQ(project.total().tally.covered, 7U);
  EXPECT_EQ(project.operators[2].tally.unreachable, 1U);
  EXPECT_TRUE(fs::exists(at("out/Top/tests/test_001.sss")));
}

TEST_F(Project, RunsAgainOnlyWhatChanged) {
  generate();
  EXPECT_EQ(generate({"--jobs", "1", "--time-limit", "400"}), "");
  EXPECT_EQ(results::readReport(at("out")).total().tally.covered, 7U);
  addOperator("Clip", "", "if (x > 20) return 20;\n  return x;");
  EXPECT_EQ(generate(), "ClipTop");
  EXPECT_EQ(results::readReport(at("out")).total().tally.covered, 8U);
  fs::remove(at("out/Sign/tests/test_001.sss"));
  EXPECT_EQ(generate(), "Sign");
  EXPECT_EQ(generate({"--seed", "2"}), "ClipSignTop");
}

TEST_F(Project, OneBadOperatorStopsNoOther) {
  addOperator("Sign", "", "return <b>;");
  EXPECT_EQ(generate({}, 2), "ClipTop");
  const OperatorSummary sign = results::readReport(at("out")).operators[1];
  EXPECT_EQ(sign.state, State::Refused);
  EXPECT_TRUE(contains(sign.error, "Sign.c:4")) << sign.error;
}

TEST_F(Project, AssumptionsHoldForTheRootAlone) {
  generate({"--root", "Sign", "--assume", "x >= 0"});
  const results::ProjectResults project = results::readReport(at("out"));
  EXPECT_EQ(project.operators[0].tally.covered, 2U);
  EXPECT_EQ(project.operators[1].tally.unreachable, 1U);
}

TEST_F(Project, ShardsOnGnuParallelMergeToTheWhole) {
  generate({"--jobs", "1"});
  const ProcessResult shards = run({"parallel", "--will-cite", "-q", program, "generate", code, "--criterion", "branch",
                                    "--jobs", "1", "--shard", "{}/2", "-o", at("part-{}"), ":::", "1", "2"});
  ASSERT_EQ(shards.status, 0) << shards.output;
  EXPECT_EQ(results::readReport(at("part-2")).operators.size(), 1U);
  ASSERT_EQ(tecs({"merge", at("part-1"), at("part-2"), "-o", at("merged"), "--fail-under", "100"}).status, 0);
  EXPECT_EQ(results::readReport(at("merged")).total().tally.covered, 7U);
  EXPECT_EQ(readFile(at("merged/Top/tests/test_001.sss")), readFile(at("out/Top/tests/test_001.sss")));

  const ProcessResult partial = tecs({"merge", at("part-1"), "-o", at("partial"), "--fail-under", "100"});
  EXPECT_EQ(partial.status, 1);
  EXPECT_TRUE(contains(partial.output, "shard 2/2")) << partial.output;
}

TEST_F(Project, MergeCountsAnOperatorOnceAndRefusesOtherCode) {
  generate();
  ASSERT_EQ(tecs({"merge", at("out"), at("out/Sign"), "-o", at("merged")}).status, 0);
  EXPECT_EQ(results::readReport(at("merged")).total().tally.objectives, 8U);
  addOperator("Sign", "", "return x;");
  generate({}, 0, "later");
  EXPECT_EQ(tecs({"merge", at("out"), at("later"), "-o", at("merged")}).status, 2);
  EXPECT_EQ(tecs({"merge", code, "-o", at("merged")}).status, 2);
}

TEST_F(Project, RefusesAShardThatDoesNotExist) {
  for (const char* shard : {"0/2", "3/2", "1", "1/2x", "1/-2"}) EXPECT_EQ(generate({"--shard", shard}, 2), "") << shard;
}

TEST_F(Project, InitWritesSettingsThatGenerateReadsAndNeverOverwrites) {
  ASSERT_EQ(tecs({"init", code, "--root", "Sign", "--assume", "x >= 0", "--criterion", "branch"}).status, 0);
  const std::string settings = readFile(code / "tecs.toml");
  EXPECT_TRUE(contains(settings, "# Operators: Clip, Sign, Top")) << settings;
  ASSERT_EQ(tecs({"generate", code, "-o", at("out")}).status, 0);
  EXPECT_EQ(results::readReport(at("out")).operators.at(0).tally.unreachable, 1U);
  EXPECT_EQ(tecs({"init", code, "--root", "Top"}).status, 2);
  EXPECT_EQ(readFile(code / "tecs.toml"), settings);
}

}  // namespace
}  // namespace tecs

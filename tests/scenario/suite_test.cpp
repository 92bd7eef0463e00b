#include <gtest/gtest.h>

#include <sstream>

#include "scenario/pump.h"
#include "scenario/update.h"
#include "scenario/writer.h"
#include "support/error.h"
#include "support/random.h"
#include "support/text.h"

namespace tecs::testing {
namespace {

namespace fs = std::filesystem;
using Names = std::vector<std::string>;

Names passedIn(const fs::path& suite) {
  Names names;
  for (const scenario::Replayed& test : replayPump(suite))
    names.push_back(test.verdict.passed() ? test.record.name : storyOf(test));
  return names;
}

std::string record(const std::string& name, const std::string& init, const std::string& scenario) {
  return "<Record name='" + name + "'><scenarios><Scenario persistAs='" + scenario +
         "'/></scenarios><inits><Scenario persistAs='" + init + "'/></inits></Record>";
}

std::string procedure(const std::string& records, const std::string& root = "step") {
  return "<Procedure operator='" + root + "'><testElements>" + records + "</testElements></Procedure>";
}

Files updatedCopyOf(const Files& files) {
  const fs::path folder = folderWith(files);
  const scenario::Update update =
      scenario::updated(scenario::findSuite(folder, pump()), replayPump(folder), pumpRunner(), {});
  for (const auto& [name, text] : files) EXPECT_EQ(readFile(folder / name), text);
  return {update.files.begin(), update.files.end()};
}

TEST(Suite, ARecordRunsItsFilesInOrderFromTheInitialState) {
  const fs::path folder =
      folderWith({{"P.stp", procedure(record("R1", "Common\\INIT.sss", "a.sss") + "<Folder name='F'><testElements>" +
                                      record("R2", "common/init.sss", "a.sss") +
                                      "<Record name='Empty'/></testElements></Folder>")},
                  {"common/init.sss", "SSM::alias n step/ticks\nSSM::cycle"},
                  {"a.sss", "SSM::check n 2\nSSM::cycle"}});
  EXPECT_EQ(passedIn(folder / "P.stp"), (Names{"P/R1", "P/F/R2"}));
  EXPECT_EQ(passedIn(folder), (Names{"P/R1", "P/F/R2"}));
  const fs::path link = folderWith({}) / "link";
  create_directory_symlink(folder / "common", link);
  EXPECT_EQ(passedIn(link / "../P.stp"), (Names{"P/R1", "P/F/R2"}));
}

TEST(Suite, AFolderCountsEachTestOnce) {
  EXPECT_EQ(passedIn(folderWith({{".tecs-files", ""},
                                 {"findings/f.sss", "SSM::cycle"},
                                 {"tests/a.sss", "SSM::cycle 2"},
                                 {"tests/a.csv", "*SCRIPT*;on\nLast, Repeat 2;f"},
                                 {"tests/b.sss", "SSM::cycle"},
                                 {"tests/b.csv", "*SCRIPT*;on\nLast;t"},
                                 {"tests/aliases.sss", "SSM::alias a on"},
                                 {"tests/times.csv", "test;seconds\na;1"},
                                 {"other/O.stp", procedure(record("R", "o.sss", "o.sss"), "Other")},
                                 {"other/o.sss", "SSM::set Other/x 1"}})),
            (Names{"tests/a.sss", "tests/b.sss", "tests/b.csv"}));
}

TEST(Suite, NothingToRunIsAnError) {
  const fs::path folder = folderWith({{"empty.sss", ""}, {"bad/cut.stp", "<Procedure>\n<Record"}, {"none/a.txt", ""}});
  for (const char* name : {"empty.sss", "bad/cut.stp", "none", "none/a.txt", "missing.sss"})
    EXPECT_THROW(replayPump(folder / name), InputError) << name;
}

TEST(Suite, WhatTheWritersWriteReadsBackToTheSameBits) {
  const ir::Program& program = pump().program;
  const std::vector<ir::TypeId> types = program.cellTypes();
  Random random(7);
  for (int round = 0; round < 40; ++round) {
    ir::Test test;
    pumpRunner().reset();
    for (int i = 0; i < 6; ++i) {
      ir::Step step{.cycles = 1 + static_cast<uint32_t>(random.below(3))};
      for (ir::Address input = 0; input < program.inputCells; ++input) {
        const ir::Type& type = program.types[types[input]];
        const ir::Word value = ir::normalize(type.scalar, random.oneIn(3) ? random.below(3) : random.next());
        if (ir::isLegalInput(type, value) && value != pumpRunner().inputs()[input])
          step.changes.push_back({input, value});
      }
      pumpRunner().set(step.changes);
      test.steps.push_back(step);
    }
    for (const auto& [name, write] :
         {std::pair("a.sss", &scenario::writeSss), std::pair("a.csv", &scenario::writeCsv)}) {
      std::ostringstream out;
      write(out, test, pumpRunner(), {.heading = {"a [heading] \\\nSSM::cycle"}});
      const scenario::Replayed read = replayPump(folderWith({{name, out.str()}})).at(0);
      ASSERT_TRUE(read.verdict.passed()) << storyOf(read) << "\n" << out.str();
      EXPECT_EQ(read.test, test);
      uint64_t checked = 0;
      for (const scenario::Expectation& each : read.expectations) checked += each.lastCycle - each.firstCycle + 1;
      EXPECT_EQ(checked, 13 * test.cycles()) << "each of the 13 scalars that come out, in each cycle";
    }
  }
}

TEST(Update, ChangesOnlyTheValuesThatFail) {
  EXPECT_EQ(
      updatedCopyOf({{"a.sss", "# why\r\nSSM::set band (1,2)\r\nSSM::check range (1.01, 7) real=0.1\r\nSSM::cycle\r\n"},
                     {"b.csv", "*SCRIPT*;ticks\n;1\nLast;55\n"}}),
      (Files{{"a.sss", "# why\r\nSSM::set band (1,2)\r\nSSM::check range (1.01, 2.0) real=0.1\r\nSSM::cycle\r\n"},
             {"b.csv", "*SCRIPT*;ticks\n;1\nLast;2\n"}}));
}

TEST(Update, WritesAnewWhatOneValueCannotMend) {
  const Files copy = updatedCopyOf(
      {{"P.stp", procedure(record("R1", "one.sss", "shared.sss") + record("R2", "two.sss", "shared.sss"))},
       {"one.sss", "SSM::set small 1"},
       {"two.sss", "SSM::set small 2"},
       {"shared.sss", "SSM::check tiny 1\nSSM::cycle"},
       {"held.sss", "SSM::check ticks 1 sustain=3\nSSM::cycle 3"},
       {"script.sss", "set n 9\nSSM::check ticks $n\nSSM::cycle"}});
  EXPECT_EQ(passedIn(folderWith(copy)), (Names{"P/R1", "P/R2", "held.sss", "script.sss"}));
  EXPECT_TRUE(contains(copy.at("held.sss"), "SSM::check step/ticks 3\n"));
  EXPECT_TRUE(contains(copy.at("P_record_1.sss"), "SSM::check step/tiny 1\n"));
}

TEST(Update, KeepsTheCommentsOfATestThatTecsWrote) {
  const std::string start = "# step, a\n# Purpose: to count\nSSM::set small 0\n";
  const std::string copy =
      updatedCopyOf({{"a.sss", start + "SSM::check ticks 1 sustain=2\nSSM::cycle\n# Why\nSSM::cycle\n"}}).at("a.sss");
  EXPECT_TRUE(copy.starts_with(start)) << copy;
  EXPECT_TRUE(copy.ends_with("SSM::cycle\n# Why\nSSM::check step/ticks 2\nSSM::cycle\n")) << copy;
}

}  // namespace
}  // namespace tecs::testing

#include <gtest/gtest.h>

#include <cstdlib>
#include <sstream>

#include "scenario/value_text.h"
#include "scenario/writer.h"
#include "support/random.h"
#include "support/text.h"
#include "testing/load.h"

namespace tecs::scenario {
namespace {

std::string written(decltype(writeSss) write, const ScenarioStyle& style) {
  static const project::Operator op =
      testing::load("bool go; bool done; int n;\nvoid step(void) { if (go && n < 2) n++; done = n == 2; }", "step",
                    {.inputs = {"go"}, .outputs = {"done"}});
  concrete::Runner runner(concrete::compile(op.program));
  std::ostringstream out;
  write(out, {{{{}, 1}, {{{0, 1}}, 4}}}, runner, style);
  return out.str();
}

/// Its inputs are the 40 cells of `table`, then `band.low` and `band.high`. The output is a copy of the table.
std::string writtenForTable(const ir::Test& test, const ScenarioStyle& style) {
  static const project::Operator op = testing::load(
      "int table[40], copy[40]; struct { int low, high; } band;\n"
      "void step(void) { for (int i = 0; i < 40; ++i) copy[i] = table[i] + band.low; }",
      "step", {.inputs = {"table", "band"}, .outputs = {"copy"}});
  concrete::Runner runner(concrete::compile(op.program));
  std::ostringstream out;
  writeSss(out, test, runner, style);
  return out.str();
}

TEST(Writers, AScenarioChecksEveryCycleAndRepeatsNothing) {
  EXPECT_EQ(written(writeSss, {.heading = {"two\nlines\\"}, .notes = {{2, {"starts", "and more"}}}}), R"(# two lines\.
# Cycle 1
SSM::set step/go false
SSM::check step/done false sustain=5
SSM::cycle
# Cycles 2 to 5: starts
#   and more
SSM::set step/go true
SSM::cycle
SSM::check step/done true sustain=3
SSM::cycle 3
)");
}

TEST(Writers, AFocusedScenarioTellsTheSetUpFromTheDecidingCycle) {
  EXPECT_EQ(written(writeSss, {.notes = {{5, {"stays done"}}}, .isFocused = true}), R"(
# Plain defaults
SSM::set step/go false

# Set-up, cycle 1
SSM::check step/done false sustain=5
SSM::cycle

# Set-up, cycles 2 to 4
SSM::set step/go true
SSM::cycle
SSM::check step/done true sustain=3
SSM::cycle 2

# Deciding cycle 5: stays done
SSM::cycle
)");
}

TEST(Writers, AWaitIsOneLineHoweverManyStepsItHas) {
  const std::string text = writtenForTable({{{{}, 1}, {{}, 500}, {{}, 499}}}, {});
  EXPECT_EQ(countOf(text, "SSM::cycle"), 1) << text;
  EXPECT_TRUE(text.ends_with("sustain=1000\nSSM::cycle 1000\n")) << text;
}

TEST(Writers, ALargeValueIsWrittenInPartsOnlyWhereThatIsShorter) {
  const ir::Test test{{{}, {{{3, 7}}}, {{{0, 1}, {10, 1}, {20, 1}, {30, 1}}}}};
  const std::string text = writtenForTable(test, {});
  EXPECT_TRUE(contains(text, "# Cycle 2\nSSM::set {step/table[3]} 7\nSSM::check {step/copy[3]} 7 sustain=2\n")) << text;
  EXPECT_TRUE(contains(text, "# Cycle 3\nSSM::set step/table {(1,0,0,7,")) << text;
  EXPECT_FALSE(contains(writtenForTable(test, {.wholeValues = true}), "["));
}

TEST(Writers, AFocusedScenarioNamesEachPartThatIsNotPlain) {
  const std::string text = writtenForTable({{{{{3, 7}, {41, 2}}}}}, {.isFocused = true});
  EXPECT_TRUE(contains(text,
                       "step/band {(0,0)}\n\n# Deciding cycle 1\nSSM::set {step/table[3]} 7\n"
                       "SSM::set step/band.high 2\nSSM::check"))
      << text;
}

TEST(Writers, ACsvFillsEveryCell) {
  EXPECT_EQ(written(writeCsv, {}),
            "#$CsvFormat=0\n*SCRIPT*;step/go;step/done\n;false;false\n;true;false\nLast, Repeat 3;true;true\n");
}

TEST(Writers, RealsReadBackToTheSameBitsInTheCLibrary) {
  Random random(1);
  for (int i = 0; i < 20'000; ++i) {
    const ir::Type type{.kind = ir::TypeKind::Real, .scalar = i % 2 == 0 ? ir::Scalar::F32 : ir::Scalar::F64};
    const ir::Word word = ir::normalize(type.scalar, random.next() >> random.below(64));
    if (!ir::isLegalInput(type, word)) continue;
    const std::string text = scalarText(type, word);
    ASSERT_TRUE(contains(text, ".")) << text;
    ASSERT_EQ(ir::fromReal(type.scalar, std::strtod(text.c_str(), nullptr)), word) << text;
  }
}

}  // namespace
}  // namespace tecs::scenario

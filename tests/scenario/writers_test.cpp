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

TEST(Writers, AScenarioChecksEveryCycleAndRepeatsNothing) {
  EXPECT_EQ(written(writeSss, {.heading = {"two\nlines\\"}}), R"(# two lines\.

# Cycle 1
SSM::set step/go false
SSM::check step/done false
SSM::cycle

# Cycles 2 to 5
SSM::set step/go true
SSM::check step/done false sustain=4
SSM::cycle
SSM::check step/done true sustain=3
SSM::cycle 3
)");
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

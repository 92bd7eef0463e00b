#include <gmock/gmock.h>

#include "testing/drive.h"

namespace tecs {
namespace {

using ::testing::ElementsAre;
using testing::namesOf;

std::vector<std::string> stubbedAmong(std::vector<ir::Port> ports) {
  std::erase_if(ports, [](const ir::Port& port) { return !port.stubbed; });
  return namesOf(ports);
}

TEST(Stubs, EachCallHasInputsOfItsOwnAndOnlyWhatDependsOnThemIsUnchecked) {
  const project::Operator op = testing::load(R"(
    typedef struct { short low, high; } Range;
    short sample(void);
    void measure(Range *range);
    static short kept;
    void step(short x, int *difference, int *plain, int *later, int *guarded) {
      Range range;
      *difference = sample() - sample();
      *plain = x + 1;
      *later = kept;
      measure(&range);
      kept = range.high;
      if (range.low > 0) return;
      *guarded = 1;
    })",
                                             "step", {.stubs = {"sample", "meas*"}});
  EXPECT_THAT(stubbedAmong(op.program.inputs), ElementsAre("measure_range", "sample"));
  EXPECT_THAT(stubbedAmong(op.program.outputs), ElementsAre("step/difference", "step/later", "step/guarded"));
  EXPECT_THAT(testing::resultsOf(op, {{0, 0, 0, 9, 2}}), ElementsAre(7));
  testing::expectAgreesWithCompiler(op);
}

TEST(Stubs, ARunThatPollsOneForEverGivesUp) {
  const project::Operator op = testing::load(
      "bool busy(void); int step(void) { int n = 0; while (busy()) n++; return n; }", "step", {.stubs = {"busy"}});
  concrete::Runner runner(concrete::compile(op.program));
  for (ir::Address input = 0; input < op.program.inputCells; ++input) runner.set(input, 1);
  EXPECT_EQ(runner.cycle().ending, concrete::Ending::GaveUp);
}

TEST(Stubs, TheInitMayCallOne) {
  const project::Operator op = testing::load(
      "short calibration(void); static int offset; void init(void) { offset = calibration(); }\n"
      "int step(short x) { return x + offset; }",
      "step", {.stubs = {"calibration"}});
  EXPECT_THAT(testing::resultsOf(op, {{1, 30}, {2, 99}}), ElementsAre(31, 32));
  testing::expectAgreesWithCompiler(op);
}

}  // namespace
}  // namespace tecs

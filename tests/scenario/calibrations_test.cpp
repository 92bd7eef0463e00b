#include "scenario/calibrations.h"

#include <gmock/gmock.h>

#include <sstream>

#include "scenario/pump.h"
#include "scenario/writer.h"

namespace tecs::scenario {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

/// It reads its calibration's port as a harness does.
project::Operator amplifier(bool calibrated = true) {
  project::Operator op = testing::load(R"(struct { bool changed; int8_t value[2]; } port;
    int8_t gain[2] = {2, 1}; int8_t level; int out;
    void step(void) {
      static bool started;
      if (!started && port.changed) { gain[0] = port.value[0]; gain[1] = port.value[1]; }
      started = true;
      out = level * gain[0] + gain[1];
    })",
                                       "step", {.inputs = {"port", "level"}, .outputs = {"out"}});
  ir::Port& port = *std::ranges::find(op.program.inputs, "port", &ir::Port::name);
  if (calibrated) {
    port.calibration = true;
    port.modelName = "gain";
  }
  return op;
}

class Calibrations : public ::testing::Test {
 protected:
  std::string written(decltype(writeSss) write, const ir::Test& test) {
    std::ostringstream out;
    write(out, test, runner, {});
    return out.str();
  }

  static std::string replayed(const project::Operator& on, const std::string& name, const std::string& text) {
    concrete::Runner fresh(concrete::compile(on.program));
    return testing::storyOf(replaySuite(findSuite(testing::folderWith({{name, text}}), on), fresh, {}, {}).at(0));
  }

  const project::Operator op = amplifier();
  concrete::Runner runner{concrete::compile(op.program)};
  const ir::Address changed = std::ranges::find(op.program.inputs, "port", &ir::Port::name)->address;
  const ir::Address level = std::ranges::find(op.program.inputs, "level", &ir::Port::name)->address;
};

TEST_F(Calibrations, AChangeIsWrittenOnceAndReadBack) {
  const ir::Test test{{{{{changed, 1}, {changed + 1, 5}, {level, 3}}}, {{{changed + 1, 7}, {level, 4}}}}};
  EXPECT_EQ(written(writeCsv, test),
            "#$CsvFormat=0\n*SCRIPT*;step/level;step/out\n#$TecsCalibrate gain {(5,0)}\n;3;15\nLast;4;20\n");
  const std::string sss = written(writeSss, test);
  EXPECT_THAT(sss, ::testing::StartsWith("#$TecsCalibrate gain {(5,0)}\n# Cycle 1\nSSM::set step/level 3\n"));
  EXPECT_EQ(replayed(op, "a.csv", written(writeCsv, test)), "2 checks in 2 cycles");
  EXPECT_EQ(replayed(op, "a.sss", sss), "2 checks in 2 cycles");
  EXPECT_EQ(replayed(op, "a.sss", "set needs tcl\n" + sss), "2 checks in 2 cycles");
}

TEST_F(Calibrations, ATestThatChangesNoneInItsFirstCycleSaysNothing) {
  const ir::Test test{{{{{changed + 1, 5}, {level, 3}}}, {{{changed, 1}}}}};
  for (const auto write : {writeSss, writeCsv}) EXPECT_THAT(written(write, test), Not(HasSubstr("gain")));
  EXPECT_EQ(replayed(op, "a.sss", written(writeSss, test)), "1 checks in 2 cycles");
}

TEST_F(Calibrations, AreChangedWholeAndBeforeTheFirstCycle) {
  EXPECT_EQ(replayed(op, "a.sss", "SSM::set gain (0,9)\nSSM::cycle\nSSM::set gain (0,9)\nSSM::check out 9\nSSM::cycle"),
            "1 checks in 2 cycles");
  EXPECT_THAT(replayed(op, "a.sss", "SSM::cycle\n#$TecsCalibrate gain (0,0)\nSSM::cycle"),
              HasSubstr("a.sss:2: gain is a calibration, which keeps one value for a whole test"));
  EXPECT_THAT(replayed(op, "a.sss", "SSM::set gain[1] 3\nSSM::cycle"), HasSubstr("give all of its value"));
}

TEST_F(Calibrations, AreRefusedWithoutTheFlag) {
  const project::Operator plain = amplifier(false);
  EXPECT_THAT(replayed(plain, "a.sss", "\n#$TecsCalibrate gain (5,0)\nSSM::cycle"),
              HasSubstr("a.sss:2: this test changes the calibration 'gain', which this run does not allow; give "
                        "--calibrate"));
  EXPECT_THAT(replayed(plain, "a.sss", "SSM::set step/gain (5,0)\nSSM::cycle"), HasSubstr("give --calibrate gain"));
}

}  // namespace
}  // namespace tecs::scenario

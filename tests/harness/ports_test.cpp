#include <gmock/gmock.h>

#include "testing/drive.h"

namespace tecs {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::namesOf;

TEST(HandWritten, PortsAreGuessedFromWhoWritesThem) {
  const project::Operator op = testing::load(R"(
    int speed, alarm, limit = 90;
    static int gear, ticks;
    struct State { int request; int count; };
    void set_gear(int g) { gear = g; }
    void step(struct State *s) { s->count += s->request & 1; alarm = speed > limit && gear == 2 && ++ticks > 1; })");
  EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("step/request", "step/speed", "step/gear"));
  EXPECT_THAT(namesOf(op.program.outputs), ElementsAre("step/count", "step/alarm"));
  testing::expectAgreesWithCompiler(op);
}

TEST(HandWritten, APortsTypeNeedsNoName) {
  const project::Operator op = testing::load(R"(
    struct { struct { int low, high; } range; enum { Off, On } mode; int alarm; } io;
    extern struct { int level; } sensor;
    struct Panel { struct { bool up; } keys[2]; int lit; };
    void step(struct Panel *panel) {
      io.alarm = io.mode == On && (sensor.level < io.range.low || sensor.level > io.range.high);
      panel->lit = panel->keys[1].up;
    })");
  EXPECT_THAT(namesOf(op.program.inputs),
              ::testing::UnorderedElementsAre("step/keys", "step/range", "step/mode", "sensor"));
  testing::expectAgreesWithCompiler(op);
}

TEST(HandWritten, AStructNamedAsAnOutputStaysWhole) {
  const project::Operator op = testing::load(R"(
    struct State { int limit; int count; };
    void step(int up, struct State *s) { s->count = up > s->limit; })",
                                             "step", {.outputs = {"s"}});
  EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("step/up"));
  EXPECT_THAT(namesOf(op.program.outputs), ElementsAre("step/s"));
}

TEST(HandWritten, OptionsNameTheInitAndThePorts) {
  const project::Operator op =
      testing::load(R"(
    static volatile bool pressed;
    static struct { int presses; } stats;
    void boot(void) { stats.presses = 40; }
    void step(void) { if (pressed) stats.presses++; pressed = false; }
    int main(void) { boot(); for (;;) step(); })",
                    "step", {.inits = {"boot"}, .inputs = {"pressed"}, .outputs = {"stats.presses"}});
  EXPECT_THAT(testing::resultsOf(op, {{1}, {1}, {0}}), ElementsAre(41, 42, 42));
  testing::expectAgreesWithCompiler(op);
}

TEST(HandWritten, ARootMayBeCalledMainAndStaticNamesMayClash) {
  const project::Operator op =
      testing::loadFiles({{"a.c", "static int k = 1; int other(void); int main(short x) { return x + k + other(); }"},
                          {"b.c", "static int k = 20; int other(void) { return k; }"}},
                         "main");
  EXPECT_THAT(testing::resultsOf(op, {{300}}), ElementsAre(321));
  testing::expectAgreesWithCompiler(op);
}

TEST(HandWritten, OfTheFilesThatDoNotCompileTheOneThatDefinesTheRootIsBlamed) {
  const testing::Files files{{"board.c", "int main(void) {\n  step();\n  return TIMER;\n}"},
                             {"step.c", "int step(void) { return PORT; }"}};
  EXPECT_THAT(testing::refusalOf([&] { testing::loadFiles(files, "step"); }), HasSubstr("step.c:1"));
}

TEST(HandWritten, CompileCommandsGiveTheFilesAndFlags) {
  testing::Files files{{"src/step.c", "#include <gain.h>\nint step(short x) { return x * GAIN + BIAS; }"},
                       {"src/old.c", "int step(short x) { return 0; }"},
                       {"api/gain.h", "#define GAIN 3\n"},
                       {"compile_commands.json",
                        R"([{"directory": "src", "file": "step.c", "command": "cc -I ../api -DBIAS=7 -c step.c"}])"}};
  EXPECT_THAT(testing::resultsOf(testing::loadFiles(files), {{2}}), ElementsAre(13));
  files["compile_commands.json"] = R"([{"directory": "src", "file": "step.c", "arguments": ["cc", "-DBIAS=7"]},
                                       {"directory": "src", "file": "old.c", "arguments": ["cc", "-DBIAS=8"]}])";
  EXPECT_THAT(testing::refusalOf([&] { testing::loadFiles(files); }), HasSubstr("old.c:1"));
}

}  // namespace
}  // namespace tecs

#include <gmock/gmock.h>

#include "testing/drive.h"

namespace tecs {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::namesOf;

std::vector<std::string> stubbedAmong(std::vector<ir::Port> ports) {
  std::erase_if(ports, [](const ir::Port& port) { return !port.stubbed; });
  return namesOf(ports);
}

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

TEST(Stubs, MoreCallsThanThereAreInputsGiveUp) {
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

TEST(Generators, EmbeddedCoderTellsItsTargetAndNeedsNoBoardHeaders) {
  const project::Operator op = testing::loadFiles(
      {{"rtwtypes.h", "typedef int int16_T;\ntypedef unsigned int uint16_T;\ntypedef long int32_T;\n"},
       {"Fan.h",
        "#include \"rtwtypes.h\"\n#include \"board.h\"\ntypedef struct { uint16_T step; } ExtU;\n"
        "typedef struct { int32_T total; } ExtY;\nextern ExtU rtU;\nextern ExtY rtY;\n"},
       {"Fan.c",
        "#include \"Fan.h\"\nExtU rtU;\nExtY rtY;\nstatic uint16_T sum;\n"
        "void Fan_step(void) { sum += rtU.step; rtY.total = sum + 1U; }\nvoid Fan_initialize(void) { sum = 65530U; "
        "}\n"}});
  EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("Fan_step/step"));
  EXPECT_THAT(testing::resultsOf(op, {{4}, {1}, {1}}), ElementsAre(65535, 0, 1));
  testing::expectAgreesWithCompiler(op);
}

TEST(Generators, HeptagonsBooleansComeFromItsSource) {
  const project::Operator op =
      testing::loadFiles({{"lamp.ept", "node main(on: bool; step: int)\nreturns (level: int; lit: bool)\nlet tel"},
                          {"lamp_c/lamp.h",
                           "#include \"pervasives.h\"\ntypedef struct { int level; int lit; } Lamp__main_out;\n"
                           "typedef struct { int mem; } Lamp__main_mem;\n"},
                          {"lamp_c/lamp.c",
                           "#include \"lamp.h\"\nvoid Lamp__main_reset(Lamp__main_mem *self) { self->mem = 5; }\n"
                           "void Lamp__main_step(int on, int step, Lamp__main_out *_out, Lamp__main_mem *self) {\n"
                           "  _out->lit = on; _out->level = self->mem; self->mem = step; }\n"}});
  const auto kindOf = [&](const ir::Port& port) { return op.program.types[port.type].kind; };
  EXPECT_EQ(kindOf(op.program.inputs[0]), ir::TypeKind::Bool);
  EXPECT_EQ(kindOf(op.program.inputs[1]), ir::TypeKind::Integer);
  EXPECT_EQ(kindOf(op.program.outputs[1]), ir::TypeKind::Bool);
  EXPECT_THAT(testing::resultsOf(op, {{1, 8}, {0, 0}}), ElementsAre(5, 8));
}

TEST(Generators, LustresContextIsMemoryAndItsAllocatorIsLeftAlone) {
  const project::Operator op = testing::loadFiles(
      {{"lustre_types.h", "typedef int _boolean;\n"},
       {"p_f.h", "#include <stdlib.h>\n#include \"lustre_types.h\"\ntypedef struct { _boolean was; } p_f_ctx_type;\n"},
       {"p_f.c",
        "#include \"p_f.h\"\nvoid p_f_ctx_reset(p_f_ctx_type *ctx) { ctx->was = 1; }\n"
        "p_f_ctx_type *p_f_ctx_new_ctx() { return calloc(1, sizeof(p_f_ctx_type)); }\n"
        "void p_f_step(_boolean a, _boolean *edge, p_f_ctx_type *ctx) { *edge = a & !ctx->was; ctx->was = a; }\n"}});
  EXPECT_THAT(namesOf(op.program.outputs), ElementsAre("p_f_step/edge"));
  EXPECT_THAT(testing::resultsOf(op, {{1}, {0}, {1}}), ElementsAre(0, 0, 1));
}

TEST(Generators, ScadeOneNeedsNoConfigHeader) {
  const project::Operator op = testing::loadFiles(
      {{"code/swan_types.h", "#include \"swan_config.h\"\n"},
       {"code/add_m.h", "#include \"swan_types.h\"\nextern void add_m(swan_int16 a, swan_int32 *restrict sum);\n"},
       {"code/add_m.c",
        "#include \"add_m.h\"\nvoid add_m(swan_int16 a, swan_int32 *restrict sum) { *sum = a + swan_lit_int32(2); "
        "}\n"}});
  EXPECT_THAT(testing::resultsOf(op, {{5}}), ElementsAre(7));
}

TEST(Generators, YakindusEventsAreInputsAndItsStatesAreOutputs) {
  const project::Operator op = testing::loadFiles(
      {{"sc_types.h", "#include <stdbool.h>\n"},
       {"Door.h",
        "#include \"sc_types.h\"\ntypedef enum { Door_none, Door_shut, Door_open } DoorStates;\n"
        "typedef struct { DoorStates stateConfVector[1]; struct { bool push_raised; } iface; } Door;\n"
        "void door_setTimer(Door *handle, void *event);\n"},
       {"Door.c",
        "#include \"Door.h\"\nvoid door_init(Door *handle) {}\nvoid door_enter(Door *handle) { "
        "handle->stateConfVector[0] = Door_shut; }\n"
        "void door_runCycle(Door *handle) {\n  if (handle->iface.push_raised) handle->stateConfVector[0] = Door_open;\n"
        "  door_setTimer(handle, &handle->iface);\n  handle->iface.push_raised = false;\n}\n"}},
      "", {.stubs = {"door_setTimer"}});
  EXPECT_THAT(namesOf(op.program.inputs), ElementsAre("door_runCycle/push_raised"));
  EXPECT_THAT(testing::resultsOf(op, {{0}, {1}}), ElementsAre(1, 2));
}

}  // namespace
}  // namespace tecs

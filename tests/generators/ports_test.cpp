#include <gmock/gmock.h>

#include "testing/drive.h"

namespace tecs {
namespace {

using ::testing::ElementsAre;
using testing::namesOf;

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

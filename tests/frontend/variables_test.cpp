// What a variable may hold: by its type, before it is assigned, and when something else can change it.

#include <gmock/gmock.h>

#include <algorithm>

#include "ir/builder.h"
#include "testing/drive.h"

namespace tecs {
namespace {

using ::testing::ElementsAre;
using ::testing::UnorderedElementsAre;

std::vector<ir::TypeKind> kindsOf(const ir::Program& program, const std::vector<ir::Port>& ports) {
  std::vector<ir::TypeKind> kinds;
  for (const ir::Port& port : ports)
    ir::forEachScalar(program.types, port.type,
                      [&](uint32_t, ir::TypeId id) { kinds.push_back(program.types[id].kind); });
  return kinds;
}

TEST(Booleans, ANameMakesNoneOfAPort) {
  const project::Operator op = testing::load(R"(
    typedef uint8_t safe_bool_t; typedef unsigned char boolean_T; typedef bool flag;
    typedef struct { boolean_T on[1]; } Switches;
    safe_bool_t step(safe_bool_t a, const Switches *b, flag c) { return a == 0xA5 && c ? b->on[0] : 0x5A; })");
  using enum ir::TypeKind;
  EXPECT_THAT(kindsOf(op.program, op.program.inputs), ElementsAre(Integer, Integer, Bool));
  EXPECT_THAT(kindsOf(op.program, op.program.outputs), ElementsAre(Integer));
  EXPECT_THAT(testing::resultsOf(op, {{0xA5, 7, 1}, {1, 7, 1}}), ElementsAre(7, 0x5A));
}

TEST(Booleans, AGeneratorsOwnTypeIsOneUnderAnyName) {
  const project::Operator op = testing::loadFiles(
      {{"rtwtypes.h", "typedef unsigned char boolean_T;"},
       {"m.h", "#include \"rtwtypes.h\"\ntypedef boolean_T Flag; typedef unsigned char my_bool;"},
       {"m.c", "#include \"m.h\"\nint m_step(boolean_T a, Flag b, my_bool c) { return a + b + c; }"}});
  using enum ir::TypeKind;
  EXPECT_THAT(kindsOf(op.program, op.program.inputs), ElementsAre(Bool, Bool, Integer));
}

TEST(Booleans, BitOperatorsOnANamedOneAreStillLogicAndStayExact) {
  const project::Operator op = testing::load(R"(
    typedef unsigned char boolean; boolean armed;
    int step(boolean a) { bool any = false; any |= a; return 10 * any + (a & armed); })");
  EXPECT_TRUE(std::ranges::any_of(op.program.exprs, [&](const ir::Expr& expr) {
    return expr.op == ir::Op::BitAnd && ir::isBoolean(op.program, expr);
  }));
  testing::expectAgreesWithCompiler(op);
}

bool readsUninitialized(const project::Operator& op, int64_t input) {
  concrete::Runner runner(concrete::compile(op.program));
  runner.set(0, input);
  const concrete::CycleResult result = runner.cycle();
  return result.ending == concrete::Ending::Fault && result.fault.kind == ir::FaultKind::UninitializedRead;
}

constexpr const char* kRegister = R"(
  typedef union { uint32_t word; uint8_t byte[4]; struct { unsigned on : 1, mode : 3, : 4, count : 8; } bits; } Reg;
  typedef struct { int tag; Reg regs[2]; } Bank;
)";

TEST(Locals, AUnionHoldsNothingUntilItIsAssigned) {
  for (const char* body : {"Reg r; if (set) r.word = 1; return r.word > 1 ? 1 : 0;",
                           "Reg r; r.byte[0] = 1; if (set) r.word = 1; return r.word > 1 ? 1 : 0;",
                           "Bank b; if (set) b.tag = 1; return b.tag ? 1 : 0;",
                           "Bank b; b.regs[0].bits.on = 1; if (set) b.regs[1].word = 1; return b.regs[1].word ? 1 : 0;",
                           "Reg r; r.bits.on = 1; if (set) r.bits.count = 1; return r.bits.count ? 1 : 0;"}) {
    const project::Operator op = testing::load(std::string(kRegister) + "int step(bool set) {" + body + "}");
    EXPECT_TRUE(readsUninitialized(op, 0)) << body;
    EXPECT_FALSE(readsUninitialized(op, 1)) << body;
  }
}

TEST(Locals, SettingOneBitFieldIsNoError) {
  for (const char* body : {"Reg r; r.bits.mode = x; return r.bits.mode;", "Reg r; put(&r, x); return r.bits.mode;",
                           "Bank b; put(b.regs + 1, x); return b.regs[1].bits.mode;"}) {
    const project::Operator op =
        testing::load(std::string(kRegister) +
                      "static void put(Reg *r, int x) { r->bits.mode = x; } int step(uint8_t x) {" + body + "}");
    EXPECT_THAT(testing::resultsOf(op, {{13}}), ElementsAre(5)) << body;
    // The other bits of that byte come from a variable that may hold anything in a proof.
    EXPECT_EQ(std::ranges::count(op.program.variables, ir::Storage::Scratch, &ir::Variable::storage), 1) << body;
  }
}

std::vector<std::string> volatilesOf(const std::string& code) {
  std::vector<std::string> names;
  for (const ir::Variable& variable : testing::load(code).program.variables) {
    if (variable.isVolatile && !variable.madeUp) names.push_back(variable.name);
  }
  return names;
}

TEST(Volatiles, AVariableIsOneIfAnyPartOfItIsOrIfItIsReadAsOne) {
  EXPECT_THAT(volatilesOf(R"(
    static volatile int whole; static struct { int a; volatile int b[2]; } part; static int viewed, passed, plain;
    static int get(volatile int *p) { return *p; }
    static int peek(const int *p) { return *p; }
    int step(void) { return whole + part.a + *(volatile int *) &viewed + get(&passed) + peek(&plain); })"),
              UnorderedElementsAre("whole", "part", "viewed", "passed"));
  EXPECT_THAT(volatilesOf(R"(
    static int far, plain; static int *const where = &far;
    int step(void) { return *(volatile int *) where + plain; })"),
              ElementsAre("far"));
}

TEST(Volatiles, DataInASectionOfItsOwnMayBeChangedFromOutside) {
  EXPECT_THAT(volatilesOf(R"(
    static const int limit __attribute__((section(".calibration"))) = 3;
    static int boots __attribute__((noinit));
    #pragma NOINIT(resets)
    static int resets;
    static int plain __attribute__((aligned(8), used));
    int step(void) { ++boots; ++resets; ++plain; return boots > limit; })"),
              UnorderedElementsAre("limit", "boots", "resets"));
}

}  // namespace
}  // namespace tecs

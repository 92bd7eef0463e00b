#include <gmock/gmock.h>

#include "ir/builder.h"
#include "testing/drive.h"

namespace tecs {
namespace {

using ::testing::ElementsAre;
using ::testing::Pair;

std::vector<ir::Stmt> statementsOf(const ir::Program& program, ir::StmtKind kind) {
  std::vector<ir::Stmt> found;
  for (const ir::Function& function : program.functions) {
    ir::forEachStmt(function.body, [&](const ir::Stmt& stmt) {
      if (function.measured && stmt.kind == kind) found.push_back(stmt);
    });
  }
  return found;
}

TEST(Lowering, InputsAreTheFirstCellsAndKeepTheirKinds) {
  const ir::Program program =
      testing::load("enum E { A = 3, B }; int step(const int16_t a[2], bool b, enum E e) { return b ? a[1] : e; }")
          .program;
  ASSERT_EQ(program.inputs.size(), 3U);
  EXPECT_EQ(program.inputCells, 4U);
  EXPECT_EQ(program.inputs[1].address, 2U);
  EXPECT_EQ(program.types[program.inputs[1].type].kind, ir::TypeKind::Bool);
  EXPECT_EQ(ir::plainValue(program.types[program.inputs[2].type]), 3U);
}

TEST(Lowering, EveryDecisionStaysAtItsLineEvenInAMacro) {
  const ir::Program program = testing::load(R"(#define MIN(a, b) ((a) < (b) ? (a) : (b))
    int step(int x) {
      int y = MIN(1, 2);
      for (int i = 0; i < 2; i++)
        if (1 > 2) y = x;
      return y;
    })")
                                  .program;
  std::vector<std::pair<ir::Origin, uint32_t>> decisions;
  for (const ir::Stmt& stmt : statementsOf(program, ir::StmtKind::If))
    decisions.emplace_back(stmt.origin, stmt.location.line);
  EXPECT_THAT(decisions, ElementsAre(Pair(ir::Origin::Conditional, 3), Pair(ir::Origin::LoopTest, 4),
                                     Pair(ir::Origin::Statement, 5)));
}

TEST(Lowering, AssertsAreKeptUnlessNdebugDropsThem) {
  const char* code = "#include <assert.h>\nint step(int x) { assert(x > 0); return x; }";
  EXPECT_EQ(statementsOf(testing::load(code).program, ir::StmtKind::Assert).size(), 1U);
  EXPECT_EQ(statementsOf(testing::load(code, "step", {.defines = {"NDEBUG"}}).program, ir::StmtKind::Assert).size(),
            0U);
}

TEST(Lowering, CallsThatShareNothingMayStandInOneExpression) {
  const project::Operator op = testing::load(R"(
    static struct { int a, b; } s;
    static int add(int *to, int x) { int sum = *to + x; return *to = sum; }
    static int twice(int x) { int y = x; y += x; return y; }
    int step(int x) { return s.a + add(&s.b, x) + twice(x) * twice(1); })");
  EXPECT_THAT(testing::resultsOf(op, {{1}, {2}}), ElementsAre(5, 11));
}

TEST(Lowering, FaultsStopACycleAtTheirLine) {
  const project::Operator op = testing::load(R"(#include <string.h>
    static char a[4], b[8];
    int step(uint8_t n) {
      memcpy(a, b, n);
      return a[0];
    })");
  concrete::Runner runner(concrete::compile(op.program));
  runner.set(0, 4);
  EXPECT_TRUE(runner.cycle().completed());
  runner.set(0, 5);
  const concrete::CycleResult result = runner.cycle();
  EXPECT_EQ(result.ending, concrete::Ending::Fault);
  EXPECT_EQ(result.fault.kind, ir::FaultKind::OutOfBounds);
  EXPECT_EQ(result.fault.line, 4U);
}

TEST(Lowering, AStreamOfTheLibraryCanBeHandedToAStub) {
  const project::Operator op = testing::load(R"(#include <stdio.h>
    int step(int a) { if (a > 9) fprintf(stderr, "high: %d", a); return stderr != NULL && stdout != stderr; })",
                                             "step", {.stubs = {"fprintf"}});
  EXPECT_THAT(testing::resultsOf(op, {{10}}), ElementsAre(1));
  testing::expectAgreesWithCompiler(op);
}

TEST(Lowering, ASixteenBitIntWrapsAtSixteenBits) {
  const project::Operator op = testing::load("long step(unsigned a) { return a + 1u; }", "step", {.intBits = 16});
  EXPECT_THAT(testing::resultsOf(op, {{65534}, {65535}}), ElementsAre(65535, 0));
}

TEST(Lowering, WhatNoCastCanMendIsSaidNotToBeReplayed) {
  const project::Operator op =
      testing::load("int step(int a, unsigned b) { a /= b; return a; }", "step", {.intBits = 16});
  EXPECT_FALSE(op.build.runsHere);
  EXPECT_THAT(op.notes, ::testing::Contains(::testing::HasSubstr("not replayed")));
}

}  // namespace
}  // namespace tecs

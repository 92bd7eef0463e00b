// Faults that tools of this kind have shipped. A verdict is a letter for each objective, true before false.

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "scenario/writer.h"
#include "support/error.h"
#include "support/text.h"
#include "testing/pipeline.h"

namespace tecs::soundness {
namespace {

using testing::Pipeline;

// Work ends these runs, and not the clock, so that a slow machine gets as far as a fast one.
constexpr double kAmpleSeconds = 600;
constexpr Ticks kFewTicks = 300'000;

/// Of the true outcome of the branch on that line.
void expectUndecidedAfterProofs(const Pipeline& run, unsigned line) {
  const auto objective = std::ranges::find_if(run.result.objectives, [&](const Result::Objective& candidate) {
    return candidate.criterion == coverage::Criterion::Branch && candidate.place.line == line;
  });
  ASSERT_NE(objective, run.result.objectives.end());
  EXPECT_EQ(objective->verdict.status, ir::Status::Undecided);
  EXPECT_TRUE(contains(objective->verdict.reason, "at a proof")) << objective->verdict.reason;
}

std::string scenariosOf(const Pipeline& run) {
  std::ostringstream text;
  concrete::Runner runner(run.executable);
  for (const ir::Test& test : run.tests) scenario::writeSss(text, test, runner, {});
  return text.str();
}

TEST(KnownFaults, TrueAndFalseAreNotSwapped) {
  const Pipeline run("int step(uint8_t a) { if (a > 300) return 1; return 0; }");
  EXPECT_EQ(run.branches(1), "UC");
  for (const coverage::Objective& objective : run.instrumented.objectives) {
    EXPECT_EQ(objective.text, run.outcome.verdicts[objective.probe].status == ir::Status::Reached ? "a > 300 is false"
                                                                                                  : "a > 300 is true");
  }
}

TEST(KnownFaults, WhatLoweringMakesUpIsNoObjective) {
  const Pipeline run(R"(#include <stdlib.h>
    static int twice(int a) { return 2 * a; }
    int step(int8_t a) {
      int (*f)(int) = twice;
      do { a++; } while (0);
      return abs(f(a));
    })");
  EXPECT_TRUE(run.instrumented.objectives.empty()) << run.instrumented.objectives[0].text;
}

TEST(KnownFaults, AConstantOperandIsNoCondition) {
  const Pipeline run("bool step(bool a, bool b) { return (a && 1) || (b && 0); }");
  EXPECT_EQ(run.conditions(1), "CCUC");
}

TEST(KnownFaults, AConditionalKeepsItsBranches) {
  const Pipeline run("int step(int a, int b) { return 1 + (a < b ? a\n : a < b ? 0 : b) / 2; }");
  EXPECT_EQ(run.branches(1), "CC");
  EXPECT_EQ(run.branches(2), "UC");
}

TEST(KnownFaults, ADecisionInAMacroCounts) {
  const Pipeline run("#define LIMIT(x) ((x) > 9 && (x) < 99 ? 9 : (x))\nint step(int a) { return LIMIT(a); }");
  EXPECT_EQ(run.branches(2), "CC");
  EXPECT_EQ(run.conditions(2), "CCCC");
}

TEST(KnownFaults, SeventyConditionsAreAllCovered) {
  std::string decision = "a[0]";
  for (int i = 1; i < 70; ++i) decision += " && a[" + std::to_string(i) + "]";
  EXPECT_EQ(Pipeline("bool step(const bool a[70]) { return " + decision + "; }").conditions(1), std::string(140, 'C'));
}

TEST(KnownFaults, SignedDivisionRoundsTowardZero) {
  const Pipeline run(R"(int step(int a) {
      if (a == -7) {
        if (a / 4 == -1) a++;
        if (a % 4 == -2) return 1;
      }
      if (a / 2 != a >> 1) return 2;
      return 0;
    })");
  EXPECT_EQ(run.branches(3), "CU");
  EXPECT_EQ(run.branches(4), "CU");
  EXPECT_EQ(run.branches(6), "CC");
}

TEST(KnownFaults, UnsignedArithmeticWraps) {
  const Pipeline run(R"(int step(uint32_t a, uint8_t b) {
      if (a + 1 < a) return 1;
      if (b + 1 < b) return 2;
      if (a * 2 / 2 != a) return 3;
      return 0;
    })");
  EXPECT_EQ(run.branches(2), "CC");
  EXPECT_EQ(run.branches(3), "UC");
  EXPECT_EQ(run.branches(4), "CC");
}

TEST(KnownFaults, TheLeastIntegerOverMinusOneIsAnErrorAndNoTest) {
  const Pipeline run("int step(int a, int b) {\n if (a == INT32_MIN && b == -1) return a / b;\n return 0; }");
  // A run takes the branch before it commits the error, and no test may.
  EXPECT_EQ(run.branches(2), "?C");
  ASSERT_EQ(run.outcome.faultWitnesses.size(), 1);
  EXPECT_EQ(run.outcome.faultWitnesses.begin()->first.kind, ir::FaultKind::SignedOverflow);
}

TEST(KnownFaults, AFunctionWithoutABodyMayWriteAnything) {
  const std::string text = R"(void sense(int *value);
    int step(void) { int value = 0; sense(&value);
      if (value == 4711) return 1;
      return 0;
    })";
  EXPECT_THROW(testing::load(text), InputError);
  EXPECT_EQ(Pipeline(testing::load(text, "step", {.stubs = {"sense"}})).branches(3), "CC");
}

// The sum has that value after 54,321 turns.
TEST(KnownFaults, ALoopBoundIsNoProof) {
  const Pipeline run(testing::load(R"(int step(uint32_t n) { unsigned sum = 0;
      for (unsigned i = 0; i < n % 60000; i++) sum = sum * 5 + 3;
      if (sum == 1819750707u) return 1;
      return 0;
    })"),
                     {}, kAmpleSeconds, kFewTicks);
  expectUndecidedAfterProofs(run, 3);
}

TEST(KnownFaults, ADepthBoundIsNoProof) {
  const Pipeline run(testing::load("int step(void) { static uint32_t n;\n return ++n == 4000000000u ? 1 : 0; }"), {},
                     kAmpleSeconds, kFewTicks);
  expectUndecidedAfterProofs(run, 2);
}

TEST(KnownFaults, RealsAreWrittenInFull) {
  const Pipeline run("int step(double x) { return x == 0.1234567890123456 ? 1 : 0; }");
  EXPECT_TRUE(contains(scenariosOf(run), "0.1234567890123456")) << scenariosOf(run);
}

TEST(KnownFaults, AnInputThatNothingReadsIsStillSet) {
  const Pipeline run("int step(bool used, int ignored) { return used ? 1 : 0; }");
  EXPECT_TRUE(contains(scenariosOf(run), "SSM::set step/ignored 0")) << scenariosOf(run);
}

TEST(KnownFaults, ALongTimerKeepsFewStatesAndGivesAShortScenario) {
  const Pipeline run("int step(bool on) { static int n; n = on ? n + 1 : 0;\n return n == 60000 ? 1 : 0; }");
  EXPECT_EQ(run.branches(2), "CC");
  EXPECT_LT(run.outcome.statistics.at("states"), 6'000);
  EXPECT_LT(split(scenariosOf(run), '\n').size(), 40);
}

// It would take years to decide, so the test ends only if the engine heeds its deadline.
TEST(KnownFaults, TheTimeLimitHolds) {
  const Pipeline run(testing::load(R"(int step(uint64_t x, uint64_t y) { uint64_t h = x;
      for (int i = 0; i < 200; i++) h = (h ^ h >> 29) * (h | 1) + (x ^ y);
      return h == 0x0123456789abcdef ? 1 : 0;
    })"),
                     {}, 0.5);
  EXPECT_EQ(run.branches(3).at(0), '?');
}

TEST(KnownFaults, WhatAnInterruptHandlerSetsIsNotProvedUnreachable) {
  const std::string handler = "static int pressed, spare; void on_key(void) { pressed = 1; }\n";
  const std::string body =
      "(void) { int r = 0;\n if (pressed) r = 1;\n if (spare) r = 2;\n pressed = spare = 0; return r; }";
  const testing::Files simulink{{"rtwtypes.h", "typedef int int32_T;\n"},
                                {"Fan.c", "#include \"rtwtypes.h\"\n" + handler + "int Fan_step" + body}};
  for (const project::Operator& op :
       {testing::load("\n" + handler + "int step" + body), testing::loadFiles(simulink, "Fan_step")}) {
    const Pipeline run(op, {}, 1);
    EXPECT_EQ(run.branches(4).at(0), '?');

    EXPECT_TRUE(std::ranges::any_of(
        op.notes, [](const std::string& note) { return note.starts_with("on_key also writes pressed,"); }));
    EXPECT_TRUE(std::ranges::none_of(op.notes,
                                     [](const std::string& note) { return note.find("spare") != std::string::npos; }));
  }
}

TEST(KnownFaults, EachFileHasItsOwnCopyOfAHeadersStatics) {
  const Pipeline run(testing::loadFiles(
      {{"shared.h", "static int seen;\nstatic int count(void) { static uint8_t n; return n++ & 1; }\nvoid mark(void);"},
       {"mark.c", "#include <stdint.h>\n#include \"shared.h\"\nvoid mark(void) { seen = 1; count(); }"},
       {"step.c", R"(#include <stdint.h>
          #include "shared.h"
          int step(void) { mark();
            if (seen) return 2;
            if (count()) return 1;
            return 0;
          })"}},
      "step"));
  EXPECT_EQ(run.branches(4), "UC");
  EXPECT_EQ(run.branches(5), "CC");
}

}  // namespace
}  // namespace tecs::soundness

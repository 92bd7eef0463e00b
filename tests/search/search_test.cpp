#include <gmock/gmock.h>

#include "engine/decided.h"
#include "support/error.h"

namespace tecs::engine {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(Search, OpensALockOfFortyExactWords) {
  const Decided decided(R"(
    static unsigned stage;
    int step(unsigned key) {
      stage = key == stage * 2654435761u + 12345u ? stage + 1 : 0;
      if (stage == 40) return 1;
      return 0;
    })");
  EXPECT_GE(decided.cycleOf("stage == 40 is true"), 40U);
}

TEST(Search, RunsOutATimerThenAnExactInputThenAnother) {
  const Decided decided(R"(
    static int mode, timer;
    int step(bool hold, int code) {
      switch (mode) {
        case 0: timer = hold ? timer + 1 : 0; if (timer >= 30000) { mode = 1; timer = 0; } break;
        case 1: if (code == 987654321) mode = 2; break;
        case 2: timer = code == -77777 ? timer + 1 : 0; if (timer > 20000) mode = 3; break;
        case 3: return 1;
      }
      return 0;
    })");
  EXPECT_GE(decided.cycleOf("mode is 3"), 50'003U);
  for (const ir::Test& test : decided.outcome.tests) EXPECT_LT(test.steps.size(), 200U);
}

TEST(Search, MeetsAnExactInputInTheOneCycleThatATimerAllows) {
  const Decided decided("static int n; int step(int x) { n++; if (n == 25000 && x == 424242) return 1; return 0; }");
  EXPECT_EQ(decided.cycleOf("n == 25000 && x == 424242 is true"), 25'000U);
}

TEST(Search, CountsEdges) {
  const Decided decided(R"(
    static int edges; static bool last;
    int step(bool in) { edges += in & !last; last = in; if (edges == 700) return 1; return 0; })");
  EXPECT_GE(decided.cycleOf("edges == 700 is true"), 1399U);
}

TEST(Search, SaysWhatLiesBeyondTheLongestTest) {
  const Decided decided("static int n; int step(void) { if (n < 5000) { n++; return 0; } return 1; }", {},
                        {.maxCycles = 1000});
  EXPECT_EQ(decided["n < 5000 is false"].status, ir::Status::Undecided);
  EXPECT_THAT(decided["n < 5000 is false"].reason,
              HasSubstr("beyond --max-cycles 1000: the shortest run found to meet it has 5001"));
}

TEST(Search, FindsTheFewInputsThatMatterAmongFiftyThousand) {
  const Decided decided(R"(
    typedef struct { int id; int data[99]; } Item;
    typedef struct { Item items[500]; } Table;
    int step(const Table *t, int k) {
      if (k < 0 || k >= 500) return 0;
      if (t->items[k].id == 31337 + k && k > 400 && t->items[k].data[57] == -t->items[3].data[0] / 3 + 99) return 1;
      return 2;
    })");
  for (const coverage::Objective& objective : decided.instrumented.objectives)
    EXPECT_NE(decided.cycleOf(objective.text), 0U) << objective.text;
}

TEST(Search, HandlesRoundingProductsAndLibm) {
  const Decided decided(R"(
    #include <math.h>
    int step(float f, double d, double angle, int a, int b) {
      if (f + 1.0f == f && f < 2e7f && f > 0) return 1;
      if (sqrt(d) == 1234.5) return 2;
      if (sin(angle) > 0.99999) return 3;
      if (a > 1 && b > 1 && a * b == 10403) return 4;
      return 0;
    })");
  for (const coverage::Objective& objective : decided.instrumented.objectives)
    EXPECT_NE(decided.cycleOf(objective.text), 0U) << objective.text;
}

TEST(Search, ReportsEachReachableFaultAndNoOther) {
  const Decided decided(R"(static int table[4], armed;
    int step(int key, int i, unsigned char d) {
      if (key == 5551212) armed = 1;
      if (armed && key == 7) return 100 / (d - 200);
      if (i >= 0 && i <= 4) return table[i];
      return d / (d + 1);
    })",
                        {}, {});
  std::vector<std::pair<ir::FaultKind, uint32_t>> faults;
  for (const auto& [fault, witness] : decided.outcome.faultWitnesses) faults.emplace_back(fault.kind, fault.line);
  EXPECT_THAT(faults, ::testing::ElementsAre(std::pair(ir::FaultKind::DivisionByZero, 4),
                                             std::pair(ir::FaultKind::OutOfBounds, 5)));
}

TEST(Search, RepeatsExactlyWithOneJobAndAgreesWithTwo) {
  const std::string code =
      "static int a, b; int step(int x) { if (x > b) a++; if (a > 5) b = x / 7; if (a < 0) return 1; return b; }";
  const Decided first(code);
  EXPECT_EQ(first.outcome.tests, Decided(code).outcome.tests);
  const Decided both(code, {}, {.jobs = 2});
  for (const coverage::Objective& objective : first.instrumented.objectives)
    EXPECT_EQ(both[objective.text].status, first[objective.text].status);
}

TEST(Search, ThatYieldsEndsWithoutItsDeadline) {
  const Decided decided(R"(
    int step(unsigned long long key) {
      unsigned long long h = key;
      for (int i = 0; i < 12; ++i) h = (h ^ (h >> 29)) * (h | 0x9e3779b97f4a7c15ULL) + key;
      if (h == 12345) return 1;
      return 0;
    })",
                        {}, {.findFaults = false, .yields = true});
  EXPECT_EQ(decided["h == 12345 is true"].status, ir::Status::Undecided);
  EXPECT_GT(decided.deadline.secondsLeft(), 20);
}

TEST(Search, ReportsAnEndlessLoop) {
  EXPECT_THAT([] { Decided("int step(unsigned x) {\n  while (x == 9) {}\n  return 0; }"); },
              ThrowsMessage<InputError>(HasSubstr("step.c:2: this loop does not end")));
}

TEST(Assumptions, ThatContradictAreNamed) {
  EXPECT_THAT([] { Decided("int step(int x, int y) { return x > y ? 1 : 0; }", {"x > 5", "y == 2", "x < 3"}); },
              ThrowsMessage<InputError>(HasSubstr("assumptions 'x > 5' and 'x < 3' contradict each other")));
}

TEST(Assumptions, ThatLeadToADeadEndAreNamed) {
  EXPECT_THAT([] { Decided("int step(int x) { return x > 2 ? 1 : 0; }", {"x > pre(x)", "x >= 0 && x < 10"}); },
              ThrowsMessage<InputError>(HasSubstr("leave no next input")));
}

TEST(Assumptions, AllowAClockThatOnlyRises) {
  const Decided decided(
      "static int last, started; int step(int t) { int r = 0; if (started && t <= last) r = 1; if (t == 2147483647) r "
      "= 2; last = t; started = 1; return r; }",
      {"t > pre(t)"});
  EXPECT_NE(decided.cycleOf("t == 2147483647 is true"), 0U);
  EXPECT_EQ(decided["started && t <= last is true"].status, ir::Status::Unreachable);
  EXPECT_THAT(decided["started && t <= last is true"].reason, HasSubstr("rests on the assumption `t > pre(t)`"));
}

}  // namespace
}  // namespace tecs::engine

// What a proof may say of a program that has run-time errors.

#include <gmock/gmock.h>

#include "engine/decided.h"
#include "support/error.h"

namespace tecs::engine {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::ThrowsMessage;

Decided decide(const std::string& code, std::vector<std::string> assumptions = {}) {
  return Decided(code, std::move(assumptions), {});
}

std::vector<std::string> restsOn(const ir::Verdict& verdict) {
  EXPECT_EQ(verdict.status, ir::Status::Unreachable) << verdict.reason;
  std::vector<std::string> texts;
  for (const ir::Premise& premise : verdict.restsOn) texts.push_back(premise.text);
  return texts;
}

std::vector<uint32_t> linesGuessed(const ir::Verdict& verdict) {
  EXPECT_EQ(verdict.status, ir::Status::Undecided) << verdict.reason;
  std::vector<uint32_t> lines;
  for (const ir::Guess& guess : verdict.unreachableIf) lines.push_back(guess.fault.value().line);
  return lines;
}

TEST(FirstCycle, ThatAlwaysFaultsIsRefused) {
  EXPECT_THAT(
      [] { decide("int step(bool b) {\n  int gain = -5;\n  if (b) return gain << 2;\n  return 7 / (gain + 5); }"); },
      ThrowsMessage<InputError>(AllOf(HasSubstr("no first cycle"), HasSubstr("bad-shift at step.c:3"),
                                      HasSubstr("division-by-zero at step.c:4"))));
}

TEST(FirstCycle, ThatFollowsANullPointerIsRefused) {
  EXPECT_THAT([] { decide("static int *work;\nint step(int t) { if (t > 3) return *work; *work = t; return 0; }"); },
              ThrowsMessage<InputError>(HasSubstr("out-of-bounds at step.c:2")));
}

TEST(FirstCycle, ThatAlwaysReadsAnUnassignedLocalIsRefused) {
  EXPECT_THAT([] { Decided("int step(int t) { int u; if (u > t) return 1; return 0; }", {}, {.mostTicks = 120'000}); },
              ThrowsMessage<InputError>(HasSubstr("uninitialized-read")));
}

TEST(FirstCycle, ThatCompletesOnOneInputIsEnough) {
  const Decided decided = decide("int step(unsigned k) { if (10 / (k * 2654435761u == 99u) > 3) return 1; return 0; }");
  EXPECT_FALSE(decided.outcome.tests.empty());
}

TEST(FirstCycle, AfterAnInitThatFaultsIsRefused) {
  const auto run = [] {
    sources::Options options;
    options.inits = {"start"};
    const project::Operator op = testing::load(
        "static int d, n;\nvoid start(void) { n = 4 / d; }\nint step(void) { if (n) return 1; return 0; }", "step",
        options);
    runGoalDirected({.program = &op.program});
  };
  EXPECT_THAT(run, ThrowsMessage<InputError>(HasSubstr("step.c:2: the initialization commits a run-time error")));
}

TEST(Errors, ALaterCycleThatAlwaysFaultsProvesNothingBeyondIt) {
  const Decided decided = decide(R"(static unsigned char n;
    int step(void) {
      const int q = 9 / (2 - n);
      if (n == 5) return 1;
      n++;
      return q; })");
  EXPECT_THAT(linesGuessed(decided["n == 5 is true"]), ElementsAre(3));
}

TEST(Errors, WhatARunMeetsBeforeItsErrorIsNotUnreachable) {
  const Decided decided =
      decide("int step(unsigned char w) { int r = 0;\n  if (w == 0) r = 1;\n  return r + 200 / w; }");
  EXPECT_THAT(linesGuessed(decided["w == 0 is true"]), ElementsAre(3));
  EXPECT_THAT(decided["w == 0 is true"].reason, HasSubstr("A run does meet it"));
  EXPECT_GT(decided.deadline.secondsLeft(), 60);
}

TEST(Errors, NorIsItIfTheErrorHasNoWitness) {
  const Decided decided = decide(R"(static int ticks;
    int step(void) { int r = 0;
      if (ticks == 2147483647) r = 1;
      const int before = ticks++;
      if (before == 2147483647) r = 2;
      return r; })");
  EXPECT_THAT(linesGuessed(decided["ticks == 2147483647 is true"]), ElementsAre(4));
  // It has the same term, but comes after the overflow.
  EXPECT_THAT(restsOn(decided["before == 2147483647 is true"]), ElementsAre("signed-overflow at step.c:4"));
}

TEST(Errors, ThatHaveAWitnessAreNoPremise) {
  const Decided decided = decide("int step(int x) {\n  const int y = x + 1;\n  if (y < x) return 1; return 0; }");
  EXPECT_THAT(linesGuessed(decided["y < x is true"]), ElementsAre(2));
}

TEST(Errors, NorAreThoseThatOnlyFollowOne) {
  const Decided decided = decide(R"(int step(int x) {
    const int y = x + 2;
    const int z = x + 1;
    if (z < x) return y;
    return 0; })");
  EXPECT_THAT(linesGuessed(decided["z < x is true"]), ::testing::Not(IsEmpty()));
}

TEST(Errors, AWitnessFromElsewhereCounts) {
  const std::string code = "static int n;\nint step(void) { const int m = n++; if (n < m) return 1; return 0; }";
  const Decided first = decide(code);
  ASSERT_THAT(restsOn(first["n < m is true"]), ElementsAre("signed-overflow at step.c:2"));
  const Decided second(code, {}, {.witnessedFaults = {*first["n < m is true"].restsOn[0].fault}, .proofsOnly = true});
  EXPECT_THAT(linesGuessed(second["n < m is true"]), ElementsAre(2));
}

TEST(Errors, AProofThatCanDoWithoutThemStands) {
  const Decided decided = decide(R"(typedef enum { Off, On } Mode;
    static Mode mode; static bool lit;
    int step(int x, int d, bool go) {
      const int q = 100 / d;
      int r = 0;
      if (q > 3 && mode == On && !lit) r = 1;
      if (q > 9) { if (q < 5) r = 2; }
      mode = go ? On : Off; lit = go;
      return r + x; })");
  EXPECT_THAT(restsOn(decided["q > 3 && mode == On && !lit is true"]), IsEmpty());
  EXPECT_THAT(restsOn(decided["q < 5 is true"]), IsEmpty());
}

TEST(Errors, ThatAreRuledOutGiveWayToWhatRulesThemOut) {
  const std::string code = R"(static const unsigned char table[5] = {1, 2, 3, 4, 5};
    int step(unsigned char i) { if (table[i] > 9) return 1; return 0; })";
  EXPECT_THAT(restsOn(decide(code, {"i < 5"})["table[i] > 9 is true"]), ElementsAre("i < 5"));
  EXPECT_THAT(linesGuessed(decide(code)["table[i] > 9 is true"]), ElementsAre(2));
}

TEST(Errors, AreListedWhereFoldingTakesThemToBeAbsent) {
  const Decided decided = decide(R"(static const unsigned char table[5] = {1, 2, 3, 4, 5};
    static unsigned long long age;
    int step(bool b) { int r = 0;
      age++;
      if (table[age >> 40] > 9) r = 1;
      if (b + b > 2) r = 2;
      return r; })");
  EXPECT_THAT(restsOn(decided["table[age >> 40] > 9 is true"]), ElementsAre("out-of-bounds at step.c:5"));
  EXPECT_THAT(restsOn(decided["b + b > 2 is true"]), IsEmpty());
}

TEST(Errors, InAHugeCircuitAreTakenToInfluenceEverything) {
  const Decided decided(R"(static const unsigned char table[5] = {1, 2, 3, 4, 5};
    static unsigned long long age;
    int step(unsigned char i, int x) { int r = 0;
      if (table[i] > 9) r = 1;
      if (x > 9) { if (x < 5) r = 2; }
      return r + table[++age >> 40]; })",
                        {}, {.thresholds = {.hugeCircuit = 0}});
  EXPECT_THAT(linesGuessed(decided["table[i] > 9 is true"]), ElementsAre(4));
  EXPECT_THAT(restsOn(decided["x < 5 is true"]), ElementsAre("out-of-bounds at step.c:6"));
}

TEST(Errors, OfArithmeticInALargeProgramAreAllowedForFromTheStart) {
  const std::string code = R"(static unsigned long long age;
    int step(unsigned char n, int x) { int r = 0;
      if ((1u << n) == 3) r = 1;
      if ((1u << (++age >> 40)) == 5) r = 2;
      if (x > 9) { if (x < 5) r = 3; }
      return r; })";
  for (const size_t huge : {size_t{0}, SIZE_MAX}) {
    const Decided decided(code, {}, {.thresholds = {.hugeCircuit = huge, .largeProgram = 0}});
    EXPECT_THAT(linesGuessed(decided.outcome.verdicts[decided.probeOnLine(3, "is true")]), ElementsAre(3));
    EXPECT_THAT(restsOn(decided["x < 5 is true"]), IsEmpty());
    EXPECT_THAT(decided.outcome.verdicts[decided.probeOnLine(4, "is true")].restsOn.size() +
                    decided.outcome.verdicts[decided.probeOnLine(4, "is true")].unreachableIf.size(),
                1U);
  }
}

TEST(Errors, ThatFollowFaultyArithmeticInALargeProgramAreNoPremise) {
  const Decided decided(R"(static int slots[4];
    int step(unsigned a, unsigned char b) {
      const unsigned r = a % (b & 3u);
      slots[r] = 9;
      if (r > 3) return 1;
      return slots[0]; })",
                        {}, {.thresholds = {.largeProgram = 0}});
  EXPECT_THAT(linesGuessed(decided["r > 3 is true"]), ::testing::Not(IsEmpty()));
}

TEST(Threads, AuditErrorsWhileTheTestsArePacked) {
  const Decided decided(R"(static const unsigned char table[5] = {1, 2, 3, 4, 5};
    int step(unsigned char i, int x) { int r = 0;
      if (table[i] > 9) r = 1;
      if (x > 9) { if (x < 5) r = 2; }
      return r; })",
                        {}, {.jobs = 2});
  EXPECT_THAT(linesGuessed(decided["table[i] > 9 is true"]), ElementsAre(3));
  EXPECT_THAT(restsOn(decided["x < 5 is true"]), IsEmpty());
}

TEST(Errors, AreAllListed) {
  const Decided decided = decide(R"(static int a, b, c;
    int step(bool p, bool q, bool r) {
      a += p;
      b += q;
      c += r;
      if (a < 0 || b < 0 || c < 0) return 1;
      return 0; })");
  EXPECT_THAT(restsOn(decided["a < 0 || b < 0 || c < 0 is true"]),
              ElementsAre("signed-overflow at step.c:3", "signed-overflow at step.c:4", "signed-overflow at step.c:5"));
}

TEST(Errors, LeaveResultsOfWhichNothingIsKnown) {
  const Decided decided = decide(R"(static const int pair[2] = {3, 4};
    static int at(const int *p) { return *p; }
    int step(unsigned char n, unsigned char i, float f, bool b) { int r = 0;
      const unsigned bit = 1u << n;
      if (bit == 3) r = 1;
      if (at(&pair[i]) == 9) r = 2;
      const int whole = (int)f;
      if ((whole == 77) & (f > 1e30f)) r = 3;
      return r; })");
  EXPECT_THAT(linesGuessed(decided["bit == 3 is true"]), ElementsAre(4));
  EXPECT_THAT(linesGuessed(decided.outcome.verdicts[decided.probeOnLine(6, "is true")]), ElementsAre(2, 6));
  EXPECT_THAT(linesGuessed(decided.outcome.verdicts[decided.probeOnLine(8, "is true")]), ElementsAre(7));
}

TEST(Errors, APathDoesNotEndAtANullPointer) {
  const Decided decided = decide(R"(static bool seen; int step(bool b, int x) { int *p = 0, r = seen ? 1 : 0;
      if (b) { r = *p; seen = true;
        if (x > 0) r = 1; }
      if (x > 9) { if (x < 5) r = 2; }
      return r; })");
  EXPECT_THAT(linesGuessed(decided["seen is true"]), ElementsAre(2));
  EXPECT_THAT(restsOn(decided["x < 5 is true"]), IsEmpty());
  EXPECT_THAT(linesGuessed(decided["x > 0 is true"]), ElementsAre(2));
}

TEST(Errors, AWriteOutsideAnArrayCanChangeAnyMemory) {
  const std::string code = R"(static struct { int log[4]; int locked; } s;
    int step(unsigned char i, int x) { int r = 0;
      s.log[i] = 1;
      if (s.locked) r = 1;
      if (x > 9) { if (x < 5) r = 2; }
      return r; })";
  const Decided open = decide(code);
  EXPECT_THAT(linesGuessed(open["s.locked is true"]), ElementsAre(3));
  EXPECT_THAT(restsOn(open["x < 5 is true"]), IsEmpty());
  EXPECT_THAT(restsOn(decide(code, {"i < 4"})["s.locked is true"]), ElementsAre("i < 4"));
}

TEST(Errors, AGuardedWriteDoesNoHarmWhateverItsIndexComesFrom) {
  const Decided decided = decide(R"(static int log[4], locked;
    int step(unsigned char d) { const int q = 9 / d;
      if (q >= 0 && q < 4) log[q] = 1;
      if (locked) { locked = 2; return log[0]; }
      return 0; })");
  EXPECT_THAT(restsOn(decided["locked is true"]), IsEmpty());
}

}  // namespace
}  // namespace tecs::engine

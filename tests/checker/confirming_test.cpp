#include "checked.h"

namespace tecs::testing {
namespace {

using ::testing::HasSubstr;

TEST_F(Checked, ConfirmsMachinesAndFormulasOfKcgCode) {
  ASSERT_EQ(tecs("generate mirror --certify -o out --criterion branch,mcdc,state,transition,boundary "
                 "--assume 'pre(ctrl) == LOCKED => ctrl == UNLOCKED' "
                 "--property 'pre(pre(ctrl)) == LOCKED => pre(ctrl) != LOCKED' --property 'carState == LOCKED'"),
            1)
      << output;
  EXPECT_EQ(tecs("check mirror out"), 0) << output;
  EXPECT_THAT(output, HasSubstr(" 0 unconfirmed, 0 refuted"));
  Json verdicts = json("check.json")["verdicts"];
  EXPECT_EQ(entryOf(verdicts, "id", "property 1")["status"], "proved");
  EXPECT_EQ(entryOf(verdicts, "id", "property 2")["status"], "violated");
}

TEST_F(Checked, ConfirmsDecisionsInMacrosAndAcrossStatements) {
  certify(R"(#include <assert.h>
#include <stdbool.h>
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(x) do { if ((x) < 0 || \
  (x) > 9) (x) = 9; } while (0)
int step(int a, bool on, bool dry) {
  bool wet = !dry;
  bool runs = on && wet;
  int b = MAX(a > 3 && on,
              MAX(a, 2));
  CLAMP(b);
  assert(b <= 9);
  switch (b) { case 1: case 2: b = 0; case 3: b++; break; case 11: default: return -1; case 12: return 5; }
  if (runs | (b > 20)) return 1;
  return b;
}
)",
          "--criterion branch,mcdc,boundary");
  expectAllConfirmed(5);
}

TEST_F(Checked, ConfirmsInvariantsOverStaticsOfOtherFilesAndFunctions) {
  write("code/count.c",
        "static struct { char pad; short n[2]; } s;\nint count(void) {\n  static int turn;\n"
        "  turn = turn < 4 ? turn + 1 : 0;\n  s.n[1] = s.n[1] < 8 ? s.n[1] + 2 : 0;\n"
        "  if (turn > 4 || s.n[1] > 9) return -1;\n  return turn;\n}\n");
  certify("int count(void);\nint step(int a) { return a ? count() : 0; }\n");
  expectAllConfirmed(3);
  EXPECT_THAT(read("out/certificate/code/count.c"), HasSubstr("static int turn; TECS_NAME("));
}

TEST_F(Checked, FollowsLoopsPointersStructsAndReals) {
  certify(R"(#include <math.h>
#include <string.h>
typedef struct { double x, y; } Point;
typedef struct { unsigned low : 3, high : 5; } Bits;
static const int table[4] = {3, 5, 7, 9};
static Point twice(Point p) { p.y = p.x; return p; }
int step(unsigned char n, float f, Bits bits) {
  int copy[4], i, sum = 0;
  const int *p = n > 9 ? copy : table;
  Point point = {f, 0};
  memcpy(copy, table, sizeof copy);
  for (i = n & 3; i < 4; i++) sum += p[i];
  if (sum > 24) return 1;
  if (twice(point).y != f) return 2;
  if (fabsf(f) < 0.0f) return 3;
  if (bits.low > 7) return 4;
  return sum;
}
)",
          "--criterion branch");
  expectAllConfirmed(4);
}

TEST_F(Checked, CountsWhatOnlyTheInitReaches) {
  certify(
      "static int n;\nstatic void set(int v) { n = v < 0 ? 0 : 1; }\nvoid start(void) { set(-1); }\n"
      "int step(unsigned char a) { set(a); return n; }\n",
      "--init start --criterion branch");
  expectAllConfirmed(0);
  EXPECT_EQ(json("check.json")["summary"]["confirmed"], 2);
}

TEST_F(Checked, ConfirmsAnInductionOnlyAtItsDepth) {
  certify(
      "static int a, b, c;\nint step(void) {\n  const int late = c != 0 ? 1 : 0;\n  c = b;\n  b = a;\n  a = 0;\n"
      "  return late;\n}\n",
      "--criterion branch");
  const auto useDepth = [&](int depth) {
    editJson("certificate/certificate.json",
             [&](Json& certificate) { certificate["invariants"] = {{{"facts", Json::array()}, {"depth", depth}}}; });
  };
  useDepth(3);
  expectAllConfirmed(1);
  useDepth(2);
  expectRefuted("do not rule it out");
}

TEST_F(Checked, ConfirmsForAnotherTarget) {
  certify("int step(unsigned a) { return a > 70000UL ? 1 : a > 7 ? 2 : 0; }\n", "--int-bits 16");
  expectAllConfirmed(1);
  EXPECT_THAT(output, HasSubstr("the tests ran on this machine instead"));
}

TEST_F(Checked, LeavesUnconfirmedWhatItCannotFollow) {
  certify("int step(_Bool a, _Bool b) { a |= b; return a ? 3 : 4; }\n", "--criterion mcdc,mutation");
  EXPECT_EQ(check(), 0) << output;
  EXPECT_THAT(read("out/check.json"), HasSubstr("it is about a changed program"));
  EXPECT_THAT(read("out/check.json"), HasSubstr("so it has no mark"));
  EXPECT_EQ(json("check.json")["summary"]["refuted"], 0);
}

TEST_F(Checked, ConfirmsNoProofOnceTheTimeIsUp) {
  certify("int step(int a) { return a > 3 && a < 2 ? 1 : 0; }\n");
  EXPECT_EQ(tecs("check code out --time-limit 0.000001"), 0) << output;
  Json verdicts = json("check.json")["verdicts"];
  EXPECT_EQ(entryOf(verdicts, "status", "unreachable")["result"], "unconfirmed");
}

TEST_F(Checked, SaysWhatIsWrongWithItsArguments) {
  EXPECT_EQ(tecs("check code nowhere"), 2);
  EXPECT_THAT(output, HasSubstr("name the folder that tecs generate wrote"));
  EXPECT_EQ(tecs("check nowhere out"), 2);
  EXPECT_THAT(output, HasSubstr("there is no such folder"));
}

TEST_F(Checked, TheObligationsAreAProgramThatOtherToolsCanRun) {
  certify("static int n;\nint step(int a) {\n  n = a > 0 && n < 5 ? n + 1 : 0;\n  return n > 5 ? 1 : 0;\n}\n");
  // A verifier that tries a few values, and gives a run up when an assumption fails.
  write("verifier.c", R"(#include <setjmp.h>
#include <stdlib.h>
static jmp_buf next;
static int runs;
void tecs_starts(void), tecs_step_0(void);
void __VERIFIER_assume(int holds) { if (!holds) longjmp(next, 1); }
unsigned char __VERIFIER_nondet_uchar(void) { return rand() % 4 ? 0 : rand() % 8; }
long long __VERIFIER_nondet_longlong(void) { return rand() % 3; }
double __VERIFIER_nondet_double(void) { return 0; }
__attribute__((constructor)) static void explore(void) {
  tecs_starts();
  for (setjmp(next); runs++ < 20000;) tecs_step_0();
  exit(0);
}
)");
  const std::string verify =
      "cd out/certificate && cc -w -include marks.h obligations.c marks.c ../../verifier.c -o ../v && ../v";
  EXPECT_EQ(shell(verify), 0) << output;
  edit("out/certificate/code/step.c", "n + 1", "n + 2");
  EXPECT_NE(shell(verify), 0);
  EXPECT_THAT(output, HasSubstr("Assertion"));
}

}  // namespace
}  // namespace tecs::testing

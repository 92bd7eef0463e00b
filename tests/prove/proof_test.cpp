#include <gmock/gmock.h>

#include "prove/first_state.h"
#include "prove/ic3.h"
#include "prove/k_induction.h"

namespace tecs::engine {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

std::string reasonFor(const std::string& code, const std::string& objective,
                      std::vector<std::string> assumptions = {}) {
  const Decided decided(code, std::move(assumptions));
  EXPECT_EQ(decided[objective].status, ir::Status::Unreachable) << decided[objective].reason;
  return decided[objective].reason;
}

TEST(Proof, ADefaultArmFoldsAway) {
  EXPECT_THAT(reasonFor("typedef enum { A, B, C } E; int step(E e) { switch (e) { case A: return 1; case B: case C: "
                        "return 2; default: return 3; } }",
                        "e is none of the cases (default)"),
              HasSubstr("constants, assignments and conditions"));
}

TEST(Proof, ComplementaryGuardsNeedOneCycle) {
  EXPECT_THAT(
      reasonFor("int step(int x) { if (x > 9) return 1; else if (x < 10) return 2; return 3; }", "x < 10 is false"),
      HasSubstr("within one cycle"));
}

TEST(Proof, MachinesThatExcludeEachOtherGiveOneReadableFact) {
  const std::string reason = reasonFor(R"(
    typedef enum { Idle, Ask, Run } State;
    static State mode; static bool lock;
    int step(bool go, bool stop) {
      if (mode == Run && !lock) return 1;
      if (mode == Idle && go) mode = Ask;
      else if (mode == Ask) { lock = true; mode = Run; }
      else if (stop) { mode = Idle; lock = false; }
      return 0;
    })",
                                       "mode == Run && !lock is true");
  EXPECT_THAT(reason, HasSubstr("`mode` is never `Run` while `lock` is false."));
}

TEST(Proof, CountersMoveInStep) {
  const std::string code = R"(
    static int a, b = 5, c;
    int step(bool up, bool clear) {
      if (clear || a == 100000) { a = 0; b = 5; c = 0; } else if (up) { a++; b++; c += 2; }
      if (b != a + 5) return 1;
      if (c != 2 * a) return 2;
      if (a > 100000) return 3;
      return 0;
    })";
  for (const char* objective : {"b != a + 5 is true", "c != 2 * a is true", "a > 100000 is true"})
    EXPECT_THAT(reasonFor(code, objective), HasSubstr("induction"));
}

TEST(Proof, SaysWhenItNeedsTheAbsenceOfAnOverflow) {
  EXPECT_THAT(reasonFor("static int n;\nint step(bool b) { n += b; if (n < 0) return 1; return 0; }", "n < 0 is true"),
              HasSubstr("such as signed-overflow at step.c:2"));
}

TEST(Proof, NamesOnlyTheAssumptionsThatItNeeds) {
  const std::string reason =
      reasonFor("int step(int x, int y) { if (x > 100) return y; return 0; }", "x > 100 is true", {"y > 0", "x < 50"});
  EXPECT_THAT(reason, HasSubstr("the assumption `x < 50`."));
  EXPECT_THAT(reason, Not(HasSubstr("y > 0")));
}

TEST(Proof, ReasonsAboutRealsBitForBit) {
  EXPECT_THAT(reasonFor("int step(float f) { if (f * f < 0) return 1; return 0; }", "f * f < 0.0 is true"),
              HasSubstr("within one cycle"));
}

TEST(Proof, FollowsALoopThatStartsAtAComputedIndex) {
  const Decided decided(R"(
    int step(unsigned char start) {
      int a[400] = {0}, i;
      for (i = start; i < 400; i++) a[i] = 1;
      if (a[300] == 0) return 1;
      if (a[100] == 0) return 2;
      return 0;
    })");
  EXPECT_EQ(decided["a[300] == 0 is true"].status, ir::Status::Unreachable);
  EXPECT_NE(decided.cycleOf("a[100] == 0 is true"), 0U);
}

TEST(Proof, TakesNoLoopBoundForAProof) {
  const Decided decided(
      "int step(unsigned short n) { int turns = 0; while (n > 0) { n--; turns++; } if (turns == 50021) return 1; "
      "return 0; }",
      {}, {.findFaults = false, .proofsOnly = true, .proofRounds = 1});
  EXPECT_EQ(decided["turns == 50021 is true"].status, ir::Status::Undecided);
  EXPECT_THAT(decided["turns == 50021 is true"].reason, HasSubstr("1 attempt at a proof"));
}

TEST(Proof, AllowsForABooleanThatHoldsTwo) {
  const Decided decided(
      "typedef unsigned char my_bool; static my_bool b; int step(int x) { if (b == 2) return 1; b = x; return 0; }");
  EXPECT_GE(decided.cycleOf("b == 2 is true"), 2U);
}

/// k-induction and IC3 on their own, knowing no state but the first.
class Induction : public ::testing::Test, protected FirstState {
 protected:
  Induction()
      : FirstState(R"(
    static bool a1, a2, a3, b1, b2, b3;
    int step(bool in) {
      int r = 0;
      if (a3 != b3) r = 1;
      if (a3 && !a2 && a1) r = 2;
      a3 = a2; a2 = a1; a1 = in; b3 = b2; b2 = b1; b1 = in;
      return r;
    })") {}

  prove::Samples samples{circuit, evidence};
  prove::Lemmas lemmas{system};
};

TEST_F(Induction, KInductionNeedsTheDepthOfThePipeline) {
  EXPECT_FALSE(proveByKInduction(system, lemmas, target("a3 != b3 is true"), 2, Budget()));
  EXPECT_TRUE(proveByKInduction(system, lemmas, target("a3 != b3 is true"), 3, Budget()));
  EXPECT_FALSE(proveByKInduction(system, lemmas, target("a3 && !a2 && a1 is true"), 8, Budget()));
}

TEST_F(Induction, Ic3FindsAnInvariantThatPassesTheSecondCheck) {
  EXPECT_FALSE(proveByIc3(system, samples, evidence, lemmas, target("a3 && !a2 && a1 is true"), Budget()));
  const std::optional<prove::Support> support =
      proveByIc3(system, samples, evidence, lemmas, target("a3 != b3 is true"), Budget());
  ASSERT_TRUE(support);
  EXPECT_TRUE(lemmas.certify(goal("a3 != b3 is true"), *support, Budget()));
  EXPECT_EQ(lemmas.proved().size(), 6U);
}

TEST_F(Induction, TheSecondCheckRejectsWhatIsNotInductive) {
  const logic::Term lemma = lemmas.add({goal("a3 != b3 is true")});
  lemmas[lemma].support = prove::Support{{lemma}};
  EXPECT_THROW(lemmas.certify(goal("a3 != b3 is true"), {{lemma}}, Budget()), std::logic_error);
}

}  // namespace
}  // namespace tecs::engine

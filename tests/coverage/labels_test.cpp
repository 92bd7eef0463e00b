#include <gmock/gmock.h>

#include "coverage/objective.h"
#include "generators/vocabularies.h"
#include "testing/load.h"

namespace tecs::coverage {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::IsSupersetOf;

/// It also checks that no two of a function are the same.
std::vector<std::string> labelsOf(const std::string& code, Criterion criterion,
                                  ir::Vocabulary vocabulary = ir::verbatim) {
  project::Operator op = testing::load(code);
  op.vocabulary = vocabulary;
  std::vector<std::string> labels;
  std::set<std::pair<ir::FunctionId, std::string>> seen;
  for (const Objective& objective : instrument(op, {{Criterion::Branch, criterion}}).objectives) {
    EXPECT_TRUE(seen.emplace(objective.function, objective.label).second) << objective.label;
    if (objective.kind == criterion && !objective.label.ends_with(" false")) labels.push_back(objective.label);
  }
  return labels;
}

std::vector<std::string> branchesInScade(const std::string& code) {
  return labelsOf(code, Criterion::Branch, generators::meaningInScade);
}

TEST(Labels, ShowCallsInPlaceOfTheirResults) {
  EXPECT_THAT(labelsOf(R"(static int hot(int v) { return v > 70; } static int cap(int m) { return m + 1; }
                          int step(int a, int b, int m) { return hot(a) || (hot(b) && a < cap(m)); })",
                       Criterion::Mcdc),
              IsSupersetOf({"hot(a) is true and decides hot(a) || hot(b) && a < cap(m)",
                            "a < cap(m) is false and decides hot(a) || hot(b) && a < cap(m)",
                            "v > 70 is true and decides alone"}));
}

TEST(Labels, NameTheMembersOfAUnionAndTheValuesOfItsTag) {
  EXPECT_THAT(
      labelsOf(R"(typedef enum { Go, Wait } Tag; typedef union { struct { Tag tag; bool firm; } wait; int raw; } Order;
                          int step(Tag t, bool b) { Order o; o.wait.tag = t; o.wait.firm = b;
                            switch (o.wait.tag) { case Wait: if (o.wait.firm) return 1; default: return 0; } })",
               Criterion::Branch),
      IsSupersetOf({"o.wait.tag is Wait", "o.wait.firm is true"}));
}

TEST(Labels, TellEqualOnesApartByLineAndThenByNumber) {
  EXPECT_THAT(
      labelsOf("int step(bool a) { int n = a ? 1 : 2;\n return n + (a ? 3 : 4) + (a ? 5 : 6); }", Criterion::Branch),
      IsSupersetOf({"a is true (line 1)", "a is true (line 2) (no. 1)", "a is true (line 2) (no. 2)"}));
}

TEST(Labels, FollowWiresThroughChoicesStructuresAndCalls) {
  EXPECT_THAT(
      branchesInScade(R"(typedef struct { int low; int high; } Band;
    static void Widen(int by, Band *band, bool *ok) { band->low = -by; band->high = by; *ok = true; }
    int step(int speed, bool slow) {
      Band _L1; Band _L2; bool _L3; int tmp;
      Widen(speed, &_L1, &_L3);
      _L2 = _L1;
      if (slow) tmp = _L2.low; else tmp = 5;
      if (tmp > speed) return 1;
      return _L3 ? 2 : 3;
    })"),
      ElementsAre("slow is true", "(slow ? Widen(speed).band.low : 5) > speed is true", "Widen(speed).ok is true"));
}

TEST(Labels, TellAMemoryAndAnOverwrittenValueFromThePresentOne) {
  EXPECT_THAT(branchesInScade(R"(static struct { bool init; bool rem_button; int count; } outC = {true};
    int step(bool button) {
      int _L4; int n = 0;
      _L4 = outC.count;
      outC.count = 0;
      if (outC.init) n = 1;
      if (outC.rem_button) n = 2;
      if (_L4 > 3) n = 3;
      outC.rem_button = button; outC.init = false;
      return n;
    })"),
              ElementsAre("first_cycle is true", "pre(button) is true", "old(count) > 3 is true"));
}

TEST(Labels, TakeTheModelsNamesFromTheGeneratorsComments) {
  EXPECT_THAT(branchesInScade(R"(int step(/* init/ */ bool init, int a) {
      /* Mode:Run:_L2/, alarm/ */
      bool _L2_Run_Mode;
      /* Pump::step::Mode::Run::limit */
      int _7_limit_Mode_Run;
      _L2_Run_Mode = a > 3; _7_limit_Mode_Run = a;
      if (_L2_Run_Mode) return 1;
      if (_7_limit_Mode_Run > 0) return 2;
      return init ? 3 : 4;
    })"),
              ElementsAre("alarm is true", "limit > 0 is true", "init is true"));
}

TEST(Labels, DoNotShowWhatALoopMayHaveAssignedAgain) {
  EXPECT_THAT(branchesInScade(R"(int step(int a) {
      int acc = a; int n = 0;
      for (int i = 0; i < 3; ++i) { if (acc > 9) ++n; acc = acc / 2; }
      return n;
    })"),
              ElementsAre("iteration < 3 is true", "accumulator > 9 is true"));
}

TEST(Labels, KnowAWireThatCountsTheTurnsOfALoop) {
  EXPECT_THAT(
      branchesInScade("int step(int a) { int _L5; int n = 0; for (_L5 = 0; _L5 < 3; _L5++) n ^= a; return n; }"),
      ElementsAre("iteration < 3 is true"));
}

TEST(Labels, LeaveOutSimulinksStructuresAndFollowItsBlocks) {
  EXPECT_THAT(labelsOf(R"(struct { int level; } tank_U;
    int step(void) { int rtb_Sum; rtb_Sum = tank_U.level - 4; return rtb_Sum > 9; })",
                       Criterion::Boundary, generators::meaningInSimulink),
              Contains("level - 4 is exactly 9 in level - 4 > 9"));
}

}  // namespace
}  // namespace tecs::coverage

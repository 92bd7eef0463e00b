#include "causes/causes.h"

#include <gmock/gmock.h>

#include "results/justifications.h"
#include "support/text.h"
#include "testing/pipeline.h"

namespace tecs::causes {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using testing::Pipeline;
using ::testing::UnorderedElementsAre;

/// Each as "kind line: text". It also checks that the causes share out the unreachable objectives.
std::vector<std::string> causesOf(const Pipeline& run) {
  std::vector<std::string> lines;
  std::multiset<size_t> explained;
  for (const Result::Cause& cause : run.result.causes) {
    lines.push_back(cause.kind + " " + std::to_string(cause.place.line) + ": " + cause.text);
    explained.insert(cause.objectives.begin(), cause.objectives.end());
  }
  for (size_t i = 0; i < run.result.objectives.size(); ++i)
    EXPECT_EQ(explained.count(i), run.result.objectives[i].verdict.status == ir::Status::Unreachable ? 1 : 0);
  return lines;
}

constexpr const char* kLift = R"(static bool started, stopped, moving; static int floor;
  static int rise(int from, bool fast) { return fast ? from + 2 : from + 1; }
  int step(bool call, bool fast) {
    stopped = true;
    if (moving && floor < 5) floor = rise(floor, fast);
    if (call && !stopped) moving = true;
    started = floor > 0;
    return started ? floor : 0;
  })";

TEST(Causes, FollowDeadCodeAcrossCyclesAndFunctions) {
  const Pipeline run(kLift);
  ASSERT_THAT(causesOf(run), ElementsAre("constant 4: `stopped` is set to the constant `true` here."));
  EXPECT_THAT(run.result.causes[0].effects, ElementsAre("Output `result` is always `0`."));
}

TEST(Causes, NameAMemoryThatIsNeverCleared) {
  const Pipeline run(R"(static bool ran, stopped;
    int step(int speed) {
      int out = 0;
      if (ran && !stopped) out = speed > 9 ? 1 : 2;
      if (!ran) stopped = true;
      ran = true;
      return out;
    })");
  EXPECT_THAT(causesOf(run),
              ElementsAre("memory 5: `stopped` is set in the first cycle, and stays so after every cycle."));
}

TEST(Causes, KeepUnrelatedReasonsApartAndRankThem) {
  const Pipeline run(R"(static int limit(int v, bool wrap) { if (wrap) return v > 9 ? 0 : v < 0 ? 9 : v; return v; }
    int step(int a, int b) {
      if (b > 5 && b < 3) return 0;
      return limit(a, false);
    })");
  EXPECT_THAT(causesOf(run), ElementsAre("argument 4: `limit` is called with the constant `false` for `wrap`.",
                                         "condition 3: `b > 5 && b < 3` is never true here."));
}

TEST(Causes, FindTheStateThatOnlyItsOwnLoopLeadsTo) {
  const Pipeline run(R"(typedef enum { Idle, Run, Purge, Rinse } Mode; static Mode mode = Idle;
    Mode step(bool go, bool done) {
      switch (mode) {
        case Idle: if (go) mode = Run; break;
        case Rinse: if (done) mode = Idle; else if (go) mode = Purge; break;
        case Run: if (done) mode = Idle; break;
        case Purge: if (done) mode = Rinse; break;
      }
      return mode;
    })");
  ASSERT_THAT(causesOf(run), ElementsAre(HasSubstr("of `mode` is never active."), HasSubstr("exhaustive 3:")));
  EXPECT_EQ(run.result.causes[0].kind, "state");
  EXPECT_THAT(run.result.causes[0].effects, Contains("Output `result` is never `Purge` or `Rinse`."));
}

TEST(Causes, TellDefensiveCodeFromAValueThatNeverComes) {
  const Pipeline run(R"(typedef enum { A, B, C } Kind; static const int table[4] = {1, 2, 3, 4};
    static int pick(int i) { return 0 <= i && i < 4 ? table[i] : 0; }
    static int code(Kind k) { if (k == A) return 1; else if (k == B) return 2; else if (k == C) return 3; return 0; }
    static int other(Kind k) { if (k == A) return 1; else if (k == B) return 2; return 0; }
    int step(Kind k, unsigned n, bool b) { return pick(n % 4) + code(k) + other(b ? A : B); })");
  EXPECT_THAT(causesOf(run), UnorderedElementsAre(HasSubstr("guard 2:"), HasSubstr("exhaustive 3:"),
                                                  HasSubstr(" 4: `k == B` is never false here.")));
}

TEST(Causes, TakeTheBoundOfALoopThatIsLeftEarlierForAGuard) {
  const Pipeline run("int step(bool a) { int i; for (i = 0; i < 9; ++i) { if (a || i == 3) break; } return i; }");
  EXPECT_THAT(causesOf(run), ElementsAre("guard 1: A loop has a bound that never ends it."));
}

TEST(Causes, SayWhenAnAssumptionIsTheReason) {
  const Pipeline run("int step(int a, int b) { if (a > 100) return b ? a : 7; return a; }",
                     {.assumptions = {"a < 50"}});
  EXPECT_THAT(causesOf(run), ElementsAre("assumption 1: `a > 100` is never true here, given `a < 50`."));
}

TEST(Causes, SayNothingOfAMemoryThatSomethingElseMayWrite) {
  const Pipeline run(R"(int gain = 0; void set_gain(int g) { gain = g; }
    int step(int a) { if (a > 5 && a < 3) return 1; return gain; })");
  ASSERT_THAT(causesOf(run), ElementsAre("condition 2: `a > 5 && a < 3` is never true here."));
  EXPECT_THAT(run.result.causes[0].effects, IsEmpty());
}

TEST(Causes, SayNothingOfValuesThatATestContradicts) {
  const Pipeline run(R"(static bool on;
    int step(int a, bool b) {
      if (a == 7) { if (b) on = true; }
      return on;
    })");
  // With a false proof, the values would show the output to be stuck.
  results::Results forged = *run.result.details;
  for (size_t i = 0; i < forged.objectives.size(); ++i) {
    const std::string& text = run.instrumented.objectives[i].text;
    if (text == "a == 7 is true" || text.starts_with("b is")) forged.objectives[i].status = ir::Status::Unreachable;
  }
  addCauses(forged);
  ASSERT_EQ(forged.causes.size(), 1);
  EXPECT_EQ(forged.causes[0].objectives.size(), 6);
  EXPECT_THAT(forged.causes[0].effects, IsEmpty());
}

TEST(Causes, OneJustificationAnswersAWholeCauseUntilItChanges) {
  const Pipeline run(kLift);
  const Result::Cause& cause = run.result.causes.at(0);
  results::Results same = *run.result.details;
  results::justify(same, {{cause.id, "Kim", "out of service", cause.fingerprint}, {"cause:0", "Kim", "gone", "0"}});
  EXPECT_EQ(same.justifications[0].stale, "");
  EXPECT_EQ(same.justifications[1].stale, "this run has no such cause");
  for (const results::ObjectiveResult& result : same.objectives)
    EXPECT_EQ(result.justification, result.status == ir::Status::Unreachable ? 0 : ir::kNone);

  results::Results replayed = *run.result.details;
  replayed.isReplay = true;
  replayed.causes.clear();
  results::justify(replayed, {{cause.id, "Kim", "out of service", cause.fingerprint}});
  EXPECT_THAT(replayed.justifications, IsEmpty());

  const Pipeline grown(replaced(kLift, "floor < 5", "floor < 5 && fast"));
  results::Results changed = *grown.result.details;
  results::justify(changed, {{cause.id, "Kim", "out of service", cause.fingerprint}});
  EXPECT_THAT(changed.justifications[0].stale, HasSubstr("have changed since the review"));
  EXPECT_EQ(changed.causes[0].justification, ir::kNone);
}

}  // namespace
}  // namespace tecs::causes

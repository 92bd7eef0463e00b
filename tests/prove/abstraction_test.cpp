// The methods that prove on a part of a circuit, each alone and knowing no state but the first.

#include <gmock/gmock.h>

#include "engine/decided.h"
#include "prove/callees.h"
#include "prove/first_state.h"
#include "prove/neighbourhood.h"
#include "prove/ranges.h"
#include "prove/reason.h"
#include "prove/summary.h"

namespace tecs::prove {
namespace {

using ::testing::HasSubstr;

struct Subject : engine::FirstState {
  using FirstState::FirstState;

  /// The reason, or "none".
  std::string explained(const std::optional<Proof>& proof) const {
    return proof ? argumentFor(program, system, *proof) : "none";
  }

  std::string byRanges(const std::string& text) {
    const RangeArgument argument = argueByRanges(program, system, {});
    if (std::ranges::count(argument.selection.roots, goal(text)) == 0) return "none";
    AbstractionProver prover(program, system, argument.selection, evidence, 1);
    for (const Cube& fact : argument.facts) prover.suggest(fact);
    return explained(prover.ruleOut(goal(text), Budget()));
  }

  std::string byCallees(const std::string& text, size_t instance) {
    const logic::Term term = instancesOf(text).at(instance);
    return explained(Callees(program, system, evidence, 1, true).ruleOut(term, 200'000, {}));
  }
};

TEST(Ranges, FollowValuesFromOneMemoryToTheNext) {
  Subject subject(R"(
    typedef enum { Off, On, Broken, Lost } Mode;
    static Mode mode, shown; static short speed; static unsigned count;
    int step(bool go) {
      int r = 0;
      if (shown == Lost) r = 1;
      if (speed > 300) r = 2;
      if (speed < -20) r = 5;
      if (shown == On) r = 3;
      if (count == 4000u) r = 4;
      shown = mode;
      if (mode == Broken) { mode = Lost; speed = 900; } else { mode = go ? On : Off; speed = go ? 300 : -20; }
      count++;
      return r;
    })");
  EXPECT_THAT(subject.byRanges("shown == Lost is true"), HasSubstr("cycles, `shown` is never `Lost`. "));
  EXPECT_THAT(subject.byRanges("speed > 300 is true"), HasSubstr("`300 < speed` never holds"));
  EXPECT_THAT(subject.byRanges("speed < -20 is true"), HasSubstr("`speed < -20` never holds"));
  EXPECT_EQ(subject.byRanges("shown == On is true"), "none");
  EXPECT_EQ(subject.byRanges("count == 4000 is true"), "none");
}

constexpr const char* kTwoValves = R"(
  typedef struct { bool open, powered; int uses; } Valve;
  static Valve left, right;
  static int valve(Valve *v, bool ask, bool mains) {
    int r = 0;
    if (v->open & !v->powered) r = 1;
    if (v->open & !mains) r = 2;
    if (v->uses < 0) r = 3;
    v->open = ask & v->powered;
    v->powered = ask;
    v->uses += ask;
    return r;
  }
  int step(bool a, bool b, bool tamper, unsigned x) {
    int r = 0;
    for (int i = 0; i < 40; ++i) x = x * x + 1;
    if (x > 5) r = valve(&left, a, true | b);
    if (tamper) right.powered = false;
    return r + valve(&right, b, a);
  })";

TEST(Callees, ProveAnOperatorAloneUnlessItsCallerBreaksTheInvariant) {
  Subject subject(kTwoValves);
  EXPECT_THAT(subject.byCallees("v.open & !v.powered is true", 0),
              HasSubstr("`left.open` is never true while `left.powered` is false"));
  EXPECT_EQ(subject.byCallees("v.open & !v.powered is true", 1), "none");
  EXPECT_EQ(subject.byCallees("v.open & !mains is true", 0), "none");
}

TEST(Callees, SayWhenTheyNeedTheAbsenceOfAnOverflow) {
  Subject subject(kTwoValves);
  const logic::Term instance = subject.instancesOf("v.uses < 0 is true").at(1);
  const auto proveIt = [&](bool usesPremises) {
    return Callees(subject.program, subject.system, subject.evidence, 1, usesPremises).ruleOut(instance, 50'000, {});
  };
  const std::optional<Proof> proof = proveIt(true);
  ASSERT_TRUE(proof);
  const Summary summary = Summarizer(subject.program, subject.system, false)(*proof);
  EXPECT_THAT(summary.faults,
              ::testing::ElementsAre(ir::Fault{ir::FaultKind::SignedOverflow, summary.faults.begin()->file, 11}));
  EXPECT_FALSE(proveIt(false));
}

constexpr const char* kClamps = R"(
  static int clamp(int x) {
    if (x > 9) x = 9;
    if (x * 2u == 77u) return 1;
    return x;
  }
  static int twice(int x) {
    const int sum = x + 1;
    if (sum < x) return 0;
    return sum;
  }
  int step(unsigned a, int b) {
    int r = 0;
    const unsigned even = a * 2u;
    for (int i = 0; i < 60; ++i) a = a * a + 1;
    r = clamp(a) ^ clamp(a + 3) ^ twice(b);
    if (even % 2u == 1u) r = 1;
    if (a > 2u) r = 2;
    return r;
  })";

TEST(Neighbourhoods, RuleOutEachInstanceFromTheCodeBeforeIt) {
  Subject subject(kClamps);
  Neighbourhoods neighbourhoods(subject.system, true);
  const auto left = [&](const std::string& text) {
    return neighbourhoods.remaining(subject.instancesOf(text), Budget(20'000)).size();
  };
  ASSERT_EQ(subject.instancesOf("x * 2 == 77 is true").size(), 2U);
  EXPECT_EQ(left("x * 2 == 77 is true"), 0U);
  EXPECT_EQ(left("x * 2 == 77 is false"), 2U);
  // Its reason lies far back, so the window has to grow.
  EXPECT_EQ(left("even % 2 == 1 is true"), 0U);
  EXPECT_EQ(left("a > 2 is true"), 1U);
}

TEST(Neighbourhoods, SayWhichFaultsTheyTakeToBeAbsent) {
  Subject subject(kClamps);
  const std::vector<logic::Term>& instances = subject.instancesOf("sum < x is true");
  Neighbourhoods lenient(subject.system, true);
  EXPECT_TRUE(lenient.remaining(instances, Budget(20'000)).empty());
  EXPECT_EQ(lenient.premisesFor(instances).size(), 1U);
  EXPECT_EQ(Neighbourhoods(subject.system, false).remaining(instances, Budget(20'000)).size(), 1U);
}

TEST(Neighbourhoods, ReuseAnAnswerOnlyForTheSameQuestion) {
  const auto workOn = [](const std::string& wanted, size_t expectedLeft) {
    Subject subject("int step(const unsigned x[200]) { int r = 0; for (int i = 0; i < 200; ++i) { const unsigned k = " +
                    wanted + "; if (x[i] * 6u == k) r = 1; } return r; }");
    const Ticks before = Work::total();
    EXPECT_EQ(Neighbourhoods(subject.system, true)
                  .remaining(subject.instancesOf("x[i] * 6 == k is true"), Budget(200'000))
                  .size(),
              expectedLeft);
    return Work::total() - before;
  };
  EXPECT_LT(2 * workOn("77", 0), workOn("2 * i + 1", 0));
  workOn("i == 199 ? 78 : 77", 1);
}

/// Notes each target that it is given, and takes it to be met.
struct WillingProgram : Evidence {
  explicit WillingProgram(Evidence& start) : start(start) {}

  size_t size() override { return 1; }
  ir::Word valueAt(size_t /*state*/, ir::Address cell) override { return start.valueAt(0, cell); }
  std::optional<size_t> advance(size_t /*state*/, logic::Term condition, const Budget& /*budget*/) override {
    targets.push_back(condition);
    return 0;
  }

  Evidence& start;
  std::vector<logic::Term> targets;
};

TEST(Callees, GiveTheirOwnTestAsTargetsForTheWholeProgram) {
  Subject subject(R"(
    static unsigned char stage;
    static int lock(unsigned key) {
      if (stage == 3) return 1;
      stage = key == 1000u + stage ? stage + 1 : 0;
      return 0;
    }
    static unsigned mix;
    int step(unsigned a, unsigned b) {
      for (int i = 0; i < 12; i++) { mix = mix * 31 + (a >> i); if (mix == b) mix = 7; }
      return lock(a ^ b);
    })");
  WillingProgram real(subject.evidence);
  Callees callees(subject.program, subject.system, real, 1, true);
  const logic::Term open = subject.goal("stage == 3 is true");
  ASSERT_FALSE(callees.ruleOut(open, 200'000, {}));
  ASSERT_TRUE(callees.followOwnTest(open, Budget()));

  const logic::Term stage = variablesOf(subject.circuit.terms, open).at(0);
  const auto nextIs = [&](uint64_t value) { return subject.circuit.terms.equalTo(subject.system.next(stage), value); };
  EXPECT_THAT(real.targets, ::testing::ElementsAre(nextIs(1), nextIs(2), nextIs(3), open));
  EXPECT_FALSE(callees.followOwnTest(open, Budget()));
}

}  // namespace
}  // namespace tecs::prove

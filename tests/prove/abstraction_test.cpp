// The methods that prove on a part of a circuit, each alone and knowing no state but the first.

#include <gmock/gmock.h>

#include "engine/decided.h"
#include "prove/callees.h"
#include "prove/first_state.h"
#include "prove/ranges.h"
#include "prove/reason.h"

namespace tecs::prove {
namespace {

using ::testing::HasSubstr;

struct Subject : engine::FirstState {
  using FirstState::FirstState;

  /// The reason, or "none".
  std::string explained(const std::optional<Proof>& proof) const {
    return proof ? reasonFor(program, system, *proof) : "none";
  }

  std::string byRanges(const std::string& text) {
    const RangeArgument argument = argueByRanges(program, system, {});
    if (std::ranges::count(argument.selection.roots, goal(text)) == 0) return "none";
    AbstractionProver prover(program, system, argument.selection, evidence, 1);
    for (const Cube& fact : argument.facts) prover.suggest(fact);
    return explained(prover.ruleOut(goal(text), Budget()));
  }

  std::string byCallees(const std::string& text, size_t instance) {
    const logic::Term term = circuit.instances[decided.probeOf(text)].at(instance);
    return explained(Callees(program, system, evidence, 1).ruleOut(term, 200'000, {}));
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
  EXPECT_THAT(Subject(kTwoValves).byCallees("v.uses < 0 is true", 1),
              HasSubstr("such as signed-overflow at step.c:11"));
}

}  // namespace
}  // namespace tecs::prove

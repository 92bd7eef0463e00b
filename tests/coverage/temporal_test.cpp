// The temporal operators, against an evaluator that looks at whole traces and remembers nothing.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <array>
#include <functional>

#include "coverage/probed.h"
#include "support/error.h"
#include "support/random.h"

namespace tecs::coverage {
namespace {

using ::testing::HasSubstr;
using Trace = std::vector<std::vector<int64_t>>;

const project::Operator& switches() {
  static const project::Operator kSwitches = testing::load("bool step(bool a, bool b, bool c) { return a; }");
  return kSwitches;
}

struct Plain {
  std::string text;
  /// In a cycle, counted from 0, that is not before `firstCycle`.
  std::function<bool(const Trace&, int)> value;
  /// The first in which each pre() has a value.
  int firstCycle = 0;

  bool isKnownTrue(const Trace& trace, int t) const { return t >= firstCycle && value(trace, t); }
  /// In how many of the cycles from `first` to `last`.
  int count(const Trace& trace, int first, int last) const {
    int found = 0;
    for (int t = first; t <= last; ++t) found += isKnownTrue(trace, t) ? 1 : 0;
    return found;
  }
};

Plain randomPast(Random& random, int depth) {
  if (depth == 0 || random.oneIn(6)) {
    const size_t input = random.below(3);
    return {std::string(1, "abc"[input]), [=](const Trace& s, int t) { return s[t][input] != 0; }};
  }
  const Plain e = randomPast(random, depth - 1);
  const Plain f = randomPast(random, depth - 1);
  const int n = 1 + static_cast<int>(random.below(4));
  const int later = std::max(e.firstCycle, f.firstCycle);
  const auto since = [=](const Trace& s, int t) {
    for (int start = 0; start <= t; ++start) {
      if (f.isKnownTrue(s, start) && e.count(s, start + 1, t) == t - start) return true;
    }
    return false;
  };
  const std::vector<Plain> choices{
      {"!" + e.text, [=](const Trace& s, int t) { return !e.value(s, t); }, e.firstCycle},
      {"(" + e.text + " && " + f.text + ")", [=](const Trace& s, int t) { return e.value(s, t) && f.value(s, t); },
       later},
      {"(" + e.text + " || " + f.text + ")", [=](const Trace& s, int t) { return e.value(s, t) || f.value(s, t); },
       later},
      {"pre(" + e.text + ")", [=](const Trace& s, int t) { return e.value(s, t - 1); }, e.firstCycle + 1},
      {"rose(" + e.text + ")", [=](const Trace& s, int t) { return e.isKnownTrue(s, t) && !e.isKnownTrue(s, t - 1); }},
      {"fell(" + e.text + ")", [=](const Trace& s, int t) { return !e.isKnownTrue(s, t) && e.isKnownTrue(s, t - 1); }},
      {fmt::format("held({}, {})", n, e.text), [=](const Trace& s, int t) { return e.count(s, t - n + 1, t) == n; }},
      {"once(" + e.text + ")", [=](const Trace& s, int t) { return e.count(s, 0, t) != 0; }},
      {"since(" + e.text + ", " + f.text + ")", since}};
  return random.pick(choices);
}

/// Inputs that keep their values for a while, so that time limits expire.
Trace randomTrace(Random& random) {
  Trace trace;
  std::vector<int64_t> inputs(3);
  for (size_t t = 0; t < 14; ++t) {
    for (int64_t& input : inputs) input ^= random.oneIn(t == 0 ? 2 : 3) ? 1 : 0;
    trace.push_back(inputs);
  }
  return trace;
}

TEST(Temporal, PastOperatorsAgreeWithAPlainEvaluatorInEveryCycle) {
  Random random(1);
  std::array<int, 2> seen{};
  for (int round = 0; round < 60; ++round) {
    // Several at once, since they share their memories.
    std::vector<Plain> formulas;
    Request request{.criteria = {}};
    for (int i = 0; i < 10; ++i) {
      formulas.push_back(randomPast(random, 4));
      request.properties.push_back(formulas.back().text + " == true");
      request.goals.push_back(formulas.back().text);
    }
    Probed probed(switches(), request);
    for (int run = 0; run < 5; ++run) {
      const Trace trace = randomTrace(random);
      probed.runner.reset();
      for (int t = 0; t < std::ssize(trace); ++t) {
        ASSERT_TRUE(probed.cycle(trace[t]).completed());
        for (size_t i = 0; i < formulas.size(); ++i) {
          const bool isTrue = formulas[i].isKnownTrue(trace, t);
          ++seen[isTrue ? 1 : 0];
          ASSERT_EQ(probed.hit(probed.code.situations[i].probe), isTrue) << formulas[i].text << " in cycle " << t;
          ASSERT_EQ(probed.hit(probed.code.properties[i].violation), t >= formulas[i].firstCycle && !isTrue)
              << formulas[i].text << " in cycle " << t;
        }
      }
    }
  }
  EXPECT_GT(std::min(seen[0], seen[1]), 10'000);
}

/// The first cycle in which a deadline has passed, or the length of the trace.
int firstLateCycle(const Plain& condition, int n, const Plain& response, const Trace& trace) {
  int t = 0;
  while (t < std::ssize(trace) && (!condition.isKnownTrue(trace, t - n) || response.count(trace, t - n, t) != 0)) ++t;
  return t;
}

TEST(Temporal, ADeadlineIsMissedInTheSameCycleAsForAPlainEvaluator) {
  Random random(2);
  std::array<int, 2> seen{};
  for (int round = 0; round < 400; ++round) {
    const Plain condition = randomPast(random, 2);
    const Plain response = randomPast(random, 2);
    const int n = static_cast<int>(random.below(5));
    const std::string text = fmt::format("{} => within({}, {})", condition.text, n, response.text);
    // As a requirement, whose situations share its counter.
    Probed probed(switches(), {.criteria = {}, .requirements = {{.id = "R", .property = text}}});
    for (int run = 0; run < 5; ++run) {
      const Trace trace = randomTrace(random);
      probed.runner.reset();
      int t = 0;
      while (t < std::ssize(trace) && probed.cycle(trace[t]).completed() &&
             !probed.hit(probed.code.properties[0].violation))
        ++t;
      ASSERT_EQ(t, firstLateCycle(condition, n, response, trace)) << text;
      ++seen[t == std::ssize(trace) ? 1 : 0];
    }
  }
  EXPECT_GT(std::min(seen[0], seen[1]), 400);
}

TEST(Temporal, ALongDeadlineCostsNoMoreThanAShortOneAndIsExact) {
  Probed brief(switches(), {.properties = {"held(3, a) => within(3, b)"}});
  Probed lengthy(switches(), {.properties = {"held(100000, a) => within(100 * 1000, b)"}});
  EXPECT_EQ(lengthy.code.program.initialMemory.size(), brief.code.program.initialMemory.size());
  EXPECT_EQ(lengthy.code.program.exprs.size(), brief.code.program.exprs.size());
  int cycle = 1;
  while (lengthy.cycle({1, 0}).completed() && !lengthy.hit(lengthy.code.properties[0].violation) && cycle < 300'000)
    ++cycle;
  EXPECT_EQ(cycle, 200'000);
}

TEST(Temporal, EachElementHasItsOwnDeadline) {
  const project::Operator op =
      testing::load("struct In { bool ask[2], give[2]; }; int step(const struct In* in) { return in->ask[0]; }");
  Probed probed(op, {.properties = {"in.ask[*] => within(1, in.give[*])"}});
  probed.cycle({1, 1, 0, 0});
  EXPECT_FALSE(probed.hit(probed.code.properties[0].violation));
  probed.cycle({0, 0, 1, 0});
  EXPECT_TRUE(probed.hit(probed.code.properties[0].violation));
}

TEST(Temporal, AnAssumptionMayHaveADeadline) {
  Probed probed(switches(), {.assumptions = {"a => within(2, b)"}});
  EXPECT_TRUE(probed.cycle({1, 0}).completed());
  EXPECT_TRUE(probed.cycle({0, 0}).completed());
  EXPECT_EQ(probed.cycle({0, 0}).ending, concrete::Ending::BrokenAssumption);
}

TEST(Temporal, APortMayHaveTheNameOfAnOperator) {
  Probed probed(testing::load("int step(int held, int within, int once) { return held; }"),
                {.properties = {"held(2, held) && within > 0 => once"}});
  probed.cycle({1, 1, 0});
  EXPECT_FALSE(probed.hit(probed.code.properties[0].violation));
  probed.cycle({1, 1, 0});
  EXPECT_TRUE(probed.hit(probed.code.properties[0].violation));
}

TEST(Temporal, AMistakeIsPointedAt) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"held(a, 3)", "column 6: held first takes a whole number of cycles"},
      {"held(0, a)", "column 6: held counts this cycle too"},
      {"a => within(-1, b)", "column 13: within first takes a whole number"},
      {"a => within(2.5, b)", "column 13"},
      {"a => within(7 / 2, b)", "column 15: this division"},
      {"a => within(99999999999, b)", "up to 2000000000"},
      {"a => within(b)", "column 6: within takes 2 arguments"},
      {"within(2, a) => b", "column 1: within looks ahead"},
      {"a => !within(2, b)", "column 7: within looks ahead"},
      {"a => within(2, within(3, b))", "column 16: within looks ahead"},
      {"within(2, a) || within(3, b)", "column 1: within looks ahead"},
      {"once(within(2, a))", "column 6: within looks ahead"},
      {"rosee(a)", "did you mean 'rose'?"},
      {"since(a, d)", "column 10: there is no port"}};
  for (const auto& [formula, message] : cases) {
    const Request request{.properties = {formula}};
    EXPECT_THAT([&] { instrument(switches(), request); }, ::testing::ThrowsMessage<InputError>(HasSubstr(message)))
        << formula;
  }
}

/// The situations of a requirement that the last cycle of a trace meets.
Texts situationsMet(const std::string& property, const Trace& trace) {
  Probed probed(switches(), {.requirements = {{.id = "R", .property = property}}});
  for (const std::vector<int64_t>& inputs : trace) probed.cycle(inputs);
  Texts texts;
  for (const Situation& situation : probed.code.situations) {
    if (situation.kind != Situation::Kind::Trigger && probed.hit(situation.probe)) texts.insert(situation.text);
  }
  return texts;
}

TEST(Situations, AWayCountsOnlyWhereItAloneMakesTheConditionArise) {
  EXPECT_EQ(situationsMet("a || !b => c", {{1, 1}}), (Texts{"the condition arises", "the condition arises through a"}));
  EXPECT_EQ(situationsMet("a || !b => c", {{0, 0}}),
            (Texts{"the condition arises", "the condition arises through !b"}));
  EXPECT_EQ(situationsMet("a || !b => c", {{1, 0}}), Texts{"the condition arises"});
  EXPECT_EQ(situationsMet("a || !b => c", {{0, 1}}), Texts());
  EXPECT_EQ(situationsMet("!(a && b)", {{0, 1}}), (Texts{"it is checked", "it holds through !a"}));
}

TEST(Situations, AnEquivalenceIsExercisedWithBothValues) {
  EXPECT_EQ(situationsMet("a == rose(b)", {{1, 1}}), (Texts{"it is checked", "it holds through rose(b)"}));
  EXPECT_EQ(situationsMet("a == rose(b)", {{0, 0}}), (Texts{"it is checked", "it holds through !rose(b)"}));
}

TEST(Situations, TheirNumberGrowsOnlyWithTheLengthOfTheFormula) {
  std::string property = "rose(a)";
  for (int i = 0; i < 40; ++i) property = "(" + property + " || b) != c";
  EXPECT_LT(instrument(switches(), {.requirements = {{.id = "R", .property = property}}}).situations.size(), 100);
}

TEST(Situations, UnderADeadlineTheyEndWithTheResponse) {
  const std::string property = "a || b => within(2, c)";
  EXPECT_EQ(situationsMet(property, {{1, 0, 0}}), Texts());
  EXPECT_EQ(situationsMet(property, {{1, 0, 0}, {0, 0, 1}}),
            (Texts{"c comes after a wait", "the condition arises", "the condition arises through a"}));
  EXPECT_EQ(situationsMet(property, {{0, 1, 0}, {0, 0, 0}, {0, 0, 1}}),
            (Texts{"c comes after a wait", "the condition arises", "the condition arises through b",
                   "c comes after exactly 2 cycles"}));
}

TEST(Situations, HeldHasAnEdgeOnEachSide) {
  const std::string property = "held(3, a) => b";
  EXPECT_EQ(situationsMet(property, {{1}, {1}, {1}}),
            (Texts{"the condition arises", "a has held for exactly 3 cycles"}));
  EXPECT_EQ(situationsMet(property, {{1}, {1}, {1}, {1}}), Texts{"the condition arises"});
  EXPECT_EQ(situationsMet(property, {{1}, {1}, {0}}), Texts{"a ends after 2 cycles, one too few"});
  EXPECT_EQ(situationsMet(property, {{1}, {1}, {1}, {0}}), Texts());
}

}  // namespace
}  // namespace tecs::coverage

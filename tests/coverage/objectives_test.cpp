#include <gtest/gtest.h>

#include "coverage/probed.h"
#include "support/random.h"

namespace tecs::coverage {
namespace {

TEST(Branches, EveryOutcomeIsLabelledAsTheCodeTakesIt) {
  Probed probed(R"(enum Gear { Low, Mid, High };
    int step(int x, enum Gear gear) {
      int n = x > 3 ? 1 : 0;
      switch (gear) { case Low: case Mid: n += 2; break; }
      for (int i = 0; i < x; ++i) n++;
      return n; })",
                Criterion::Branch);
  EXPECT_EQ(probed.code.objectives.size(), 6U);
  EXPECT_EQ(probed.code.objectives.front().location.line, 3U);
  EXPECT_EQ(probed.met({0, 2}), (Texts{"x > 3 is false", "gear is none of the cases", "i < x is false"}));
  EXPECT_EQ(probed.met({4, 1}), (Texts{"x > 3 is true", "gear is Low or Mid", "i < x is true", "i < x is false"}));
}

/// A random formula in which each of the conditions from `first` to `end` stands once.
struct Tree {
  Tree(unsigned first, unsigned end, Random& random) : leaf(first), negated(random.oneIn(4)) {
    if (end - first == 1) return;
    op = random.pick(std::vector<std::string>{"&", "|", "&", "|", "^", "==", "!="});
    const auto middle = static_cast<unsigned>(first + 1 + random.below(end - first - 1));
    sides.emplace_back(first, middle, random);
    sides.emplace_back(middle, end, random);
  }

  bool value(unsigned bits) const {
    if (sides.empty()) return ((bits >> leaf & 1) != 0) != negated;
    const bool a = sides[0].value(bits);
    const bool b = sides[1].value(bits);
    return (op == "&" ? a && b : op == "|" ? a || b : op == "==" ? a == b : a != b) != negated;
  }

  /// With a `wire`, each operator gets one of its own, assigned in `statements`.
  std::string text(const std::string& wire, std::string& statements, unsigned& wires) const {
    std::string whole = "c" + std::to_string(leaf);
    if (!sides.empty()) {
      const std::string left = sides[0].text(wire, statements, wires);
      whole = "(" + left + " " + op + " " + sides[1].text(wire, statements, wires) + ")";
    }
    if (negated) whole = "(!" + whole + ")";
    if (wire.empty()) return whole;
    statements += wire + std::to_string(wires) + " = " + whole + ";\n";
    return wire + std::to_string(wires++);
  }

  unsigned leaf;
  bool negated;
  std::string op;
  std::vector<Tree> sides;
};

class Mcdc : public ::testing::TestWithParam<std::string> {};

// Where each condition stands once, it decides exactly when flipping it alone flips the result.
TEST_P(Mcdc, AConditionCountsExactlyWhenFlippingItFlipsTheDecision) {
  constexpr unsigned kConditions = 9;
  const std::string wires =
      "_L0, _L1, _L2, _L3, _L4, _L5, _L6, _L7, _L8, _L9, _L10, _L11, _L12, _L13, _L14, _L15, _L16;";
  Random random(7);
  for (int round = 0; round < 6; ++round) {
    const Tree tree(0, kConditions, random);
    std::string statements;
    unsigned used = 0;
    const std::string result = tree.text(GetParam(), statements, used);
    Probed probed("static struct { bool " + wires + " } context;\n" +
                      "bool step(bool c0, bool c1, bool c2, bool c3, bool c4, bool c5, bool c6, bool c7, bool c8) {\n" +
                      "bool " + wires + statements + "return " + result + "; }",
                  Criterion::Mcdc);
    ASSERT_EQ(probed.code.objectives.size(), 2 * kConditions) << statements << result;
    for (unsigned bits = 0; bits < 1U << kConditions; ++bits) {
      std::vector<int64_t> inputs;
      Texts expected;
      for (unsigned i = 0; i < kConditions; ++i) {
        inputs.push_back(bits >> i & 1);
        if (tree.value(bits) != tree.value(bits ^ 1U << i))
          expected.insert("c" + std::to_string(i) + (inputs[i] != 0 ? " is true" : " is false"));
      }
      ASSERT_EQ(probed.met(inputs), expected) << statements << result << " on " << bits;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(WholeOrThroughTemporariesOrDebugWires, Mcdc, ::testing::Values("", "_L", "context._L"));

TEST(Conditions, AShortCircuitStillGuardsItsSecondOperand) {
  Probed probed("bool step(int x) { return x != 0 && 10 / x > 2; }", Criterion::Mcdc);
  EXPECT_EQ(probed.met({0}), Texts{"x != 0 is false"});
  EXPECT_EQ(probed.met({5}), Texts{"10 / x > 2 is false"});
  EXPECT_EQ(probed.met({1}), (Texts{"x != 0 is true", "10 / x > 2 is true"}));
}

TEST(Conditions, ADecisionInAMacroIsAtTheLineOfItsUse) {
  Probed probed("#define WITHIN(v) ((v) > 0 && (v) < 9)\nbool step(int x) {\n return WITHIN(x); }", Criterion::Mcdc);
  ASSERT_EQ(probed.code.objectives.size(), 4U);
  EXPECT_EQ(probed.code.objectives[0].location.line, 3U);
  EXPECT_EQ(probed.met({9}), Texts{"x < 9 is false"});
}

TEST(Conditions, BitsOfIntegersAndConstantsAreNoConditions) {
  EXPECT_EQ(Probed("int step(int x, int y) { return (x & y) | 4; }", Criterion::Mcdc).code.objectives.size(), 0U);
  EXPECT_EQ(Probed("bool step(bool a) { return a && 1; }", Criterion::Mcdc).code.objectives.size(), 2U);
}

TEST(Conditions, AConversionToBoolIsNoDecisionOfItsOwn) {
  const Probed probed("typedef unsigned char kcg_bool; _Bool step(int x, kcg_bool b) { return (x > 3) & b; }",
                      Criterion::Mcdc);
  EXPECT_EQ(probed.code.objectives.size(), 4U);
}

TEST(Conditions, ATemporaryThatIsReadTwiceIsADecisionOfItsOwn) {
  Probed probed("int step(bool a, bool b, bool c) { bool t = a & b; return (t | c) + 2 * (t & c); }", Criterion::Mcdc);
  EXPECT_EQ(probed.code.objectives.size(), 12U);
  EXPECT_EQ(probed.met({1, 0, 1}), (Texts{"b is false", "c is true", "t is false"}));
}

TEST(Boundaries, AComparisonIsMetAtItsLimitAndOnTheOtherSide) {
  Probed probed("bool step(int x) { return x > 90; }", Criterion::Boundary);
  EXPECT_EQ(probed.met({89}), Texts{});
  EXPECT_EQ(probed.met({90}), Texts{"x is exactly 90 in x > 90"});
  EXPECT_EQ(probed.met({91}), Texts{"x is just above 90 in x > 90"});
  EXPECT_EQ(probed.met({92}), Texts{});
  EXPECT_EQ(probed.met({INT32_MIN}), Texts{});
}

TEST(Ids, AreUniqueAndSurviveEditsElsewhere) {
  const auto idsOf = [](const std::string& before) {
    std::set<std::string> ids;
    const std::string text = "int step(int x) { int n = 0;" + before + "if (x > 1) n++; if (x > 1) n++; return n; }";
    for (const Objective& objective : instrument(testing::load(text), {}).objectives) ids.insert(objective.id);
    return ids;
  };
  const std::set<std::string> ids = idsOf("");
  EXPECT_EQ(ids.size(), 8U);
  EXPECT_TRUE(std::ranges::includes(idsOf("\n\nif (x == 7) n = 3;\n"), ids));
}

}  // namespace
}  // namespace tecs::coverage

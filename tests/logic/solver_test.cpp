#include "logic/solver.h"

#include <gtest/gtest.h>

#include <cmath>

#include "ir/math.h"
#include "logic/descent.h"
#include "logic/local_search.h"

namespace tecs::logic {
namespace {

class Solving : public ::testing::Test {
 protected:
  Term real(double value) { return terms.constant(realBits(value, 64), 64); }

  Terms terms;
  Term x = terms.variable(64, 0, 0, true);
  Term y = terms.variable(64, 1, 0, true);
  Term i = terms.variable(32, 2);
};

TEST_F(Solving, BuildsNoDividerForAContradictionAboveIt) {
  const Term quotient = terms.binary(Op::RealDivide, x, y);
  Solver solver(terms);
  EXPECT_EQ(solver.check(std::array{terms.binary(Op::RealLess, quotient, real(1)),
                                    terms.binary(Op::RealLess, real(2), quotient)}),
            Answer::Unsatisfiable);
  EXPECT_LT(solver.size(), 1000U);
}

TEST_F(Solving, FindsARealThatRoundingAbsorbs) {
  Solver solver(terms);
  const Term absorbed = terms.binary(Op::RealEqual, terms.binary(Op::RealAdd, x, real(1)), x);
  ASSERT_EQ(solver.check(std::array{absorbed, terms.binary(Op::RealLess, x, real(1e17)),
                                    terms.binary(Op::RealLess, real(0), x)}),
            Answer::Satisfiable);
  EXPECT_GE(asReal(solver.model()(x), 64), 0x1p53);
}

TEST_F(Solving, ReadsALongTableAtAVariableIndex) {
  std::vector<Term> table;
  for (uint64_t k = 0; k < 500; ++k) table.push_back(terms.constant(k * k, 32));
  const Term entry = terms.select(i, table);
  Solver solver(terms);
  ASSERT_EQ(solver.check(terms.equalTo(entry, 321 * 321)), Answer::Satisfiable);
  EXPECT_EQ(solver.model()(i), 321U);
  EXPECT_EQ(solver.check(terms.equalTo(entry, 322 * 321)), Answer::Unsatisfiable);
}

TEST_F(Solving, NeverCallsALibmQuestionImpossibleForWantOfPoints) {
  const Term sine = terms.binary(Op::Math, x, real(0), *ir::findMathFunction("sin"));
  EXPECT_NE(Solver(terms).check(terms.binary(Op::RealLess, real(0.9999999), sine), Budget(20'000)),
            Answer::Unsatisfiable);
}

TEST_F(Solving, TheCoreLeavesOutWhatIsNotNeeded) {
  const Term idle = terms.binary(Op::RealLess, x, y);
  Solver solver(terms);
  ASSERT_EQ(solver.check(std::array{idle, terms.equalTo(i, 3), terms.equalTo(i, 4)}), Answer::Unsatisfiable);
  EXPECT_EQ(solver.core(), (std::vector{terms.equalTo(i, 3), terms.equalTo(i, 4)}));
}

TEST_F(Solving, LocalSearchInvertsRealArithmeticAndLibm) {
  const Term root = terms.unary(Op::RealSqrt, terms.binary(Op::RealDivide, x, real(3)), 64);
  const Term sine = terms.binary(Op::Math, y, real(0), *ir::findMathFunction("sin"));
  LocalSearch search(terms, [](Term) { return 0; }, 1);
  ASSERT_TRUE(search.satisfy(
      std::array{terms.binary(Op::RealLess, real(1000), root), terms.binary(Op::RealLess, root, real(1000.001)),
                 terms.binary(Op::RealLess, real(0.9999999), sine)},
      Budget(100'000)));
  EXPECT_NEAR(asReal(search.model()(x), 64), 3'000'003, 3.1);
  EXPECT_GT(std::sin(asReal(search.model()(y), 64)), 0.9999999);
}

TEST_F(Solving, DescentFindsANarrowWindowOfAPolynomial) {
  const auto times = [&](Term a, Term b) { return terms.binary(Op::RealMultiply, a, b); };
  const Term cubic = terms.binary(Op::RealAdd, times(times(x, x), x), times(real(40), x));
  const std::array goals{terms.binary(Op::RealLess, real(12345), cubic),
                         terms.binary(Op::RealLess, cubic, real(12345.000001))};
  TermMap<uint64_t> values;
  Evaluator model(terms, [&](Term v) { return values.contains(v) ? values.at(v) : 0; });
  Random random(1);
  ASSERT_TRUE(Descent(terms, values, model, random).satisfy(goals, Budget(100'000)));
  const double root = asReal(model(x), 64);
  EXPECT_NEAR(root * root * root + 40 * root, 12345, 2e-6);
}

TEST_F(Solving, DescentGivesUpAtTheBottomOfAValley) {
  const Term goal = terms.binary(Op::RealLess, terms.binary(Op::RealMultiply, x, x), real(-1));
  TermMap<uint64_t> values;
  Evaluator model(terms, [&](Term v) { return values.contains(v) ? values.at(v) : realBits(3, 64); });
  Random random(1);
  EXPECT_FALSE(Descent(terms, values, model, random).satisfy({&goal, 1}, Budget()));
  EXPECT_NEAR(asReal(model(x), 64), 0, 1e-3);
}

}  // namespace
}  // namespace tecs::logic

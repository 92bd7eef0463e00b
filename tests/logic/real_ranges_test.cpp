#include "logic/real_ranges.h"

#include <gtest/gtest.h>

#include "ir/math.h"
#include "logic/evaluator.h"
#include "logic/samples.h"

namespace tecs::logic {
namespace {

/// Random reals of one width, with many clamps among them, since those are what gives a range.
class RealTerms {
 public:
  RealTerms(uint64_t seed, unsigned width) : random(seed), width_(width) {
    made_ = {terms.variable(width, 0), terms.variable(width, 1),
             terms.unary(Op::SignedToReal, terms.variable(8, 2), width),
             terms.unary(Op::UnsignedToReal, terms.variable(64, 3), width)};
  }

  Term grow() { return made_.emplace_back(make()); }

  Random random;
  Terms terms;

 private:
  Term pick() { return random.oneIn(3) ? terms.constant(edgyReal(random, width_), width_) : random.pick(made_); }

  Term make() {
    const Term a = pick();
    const Term b = pick();
    const Term sign = terms.constant(signBit(width_), width_);
    switch (random.below(8)) {
      case 0: return random.oneIn(2) ? terms.binary(Op::Xor, a, sign) : terms.binary(Op::And, a, terms.negation(sign));
      case 1: return terms.unary(Op::RealToReal, terms.unary(Op::RealToReal, a, 96 - width_), width_);
      case 2: {
        const char* name =
            random.pick(std::array{"sin", "cos", "tanh", "atan", "exp", "acos", "asin", "floor", "round", "log"});
        return random.oneIn(6) ? terms.unary(Op::RealSqrt, a, width_)
                               : terms.binary(Op::Math, a, a, ir::findMathFunction(name).value());
      }
      case 3:
      case 4:
        return terms.binary(random.pick(std::array{Op::RealAdd, Op::RealSubtract, Op::RealMultiply, Op::RealDivide}), a,
                            b);
      default: {
        const Term test = terms.binary(random.pick(std::array{Op::RealLess, Op::RealLessEqual, Op::RealEqual}), a, b);
        return random.oneIn(2) ? terms.ite(test, a, b) : terms.ite(test, b, a);
      }
    }
  }

  unsigned width_;
  std::vector<Term> made_;
};

TEST(RealRanges, HoldWhatTheProcessorComputes) {
  unsigned bounded = 0;
  for (uint64_t seed = 0; seed < 300; ++seed) {
    const unsigned width = seed % 2 == 0 ? 32 : 64;
    RealTerms reals(seed, width);
    RealRanges ranges(reals.terms);
    for (unsigned i = 0; i < 30; ++i) {
      const Term t = reals.grow();
      const RealRange range = ranges.of(t);
      bounded += !reals.terms.isConstant(t) && std::isfinite(range.high) ? 1 : 0;
      for (unsigned k = 0; k < 20; ++k) {
        Evaluator evaluate(reals.terms,
                           [&](Term v) { return edgyReal(reals.random, width) & allOnes(reals.terms.width(v)); });
        const double value = asReal(evaluate(t), width);
        ASSERT_TRUE(std::isnan(value) ? range.mayBeNan : range.low <= value && value <= range.high)
            << "seed " << seed << ": " << value;
      }
    }
  }
  EXPECT_GT(bounded, 1'000U);
}

}  // namespace
}  // namespace tecs::logic

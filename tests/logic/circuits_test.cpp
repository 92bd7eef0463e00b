// Full-width circuits against the processor: with constant inputs, the gates fold to the result.

#include <gtest/gtest.h>

#include "logic/real_circuits.h"
#include "logic/samples.h"
#include "logic/solver.h"

namespace tecs::logic {
namespace {

uint64_t numberOf(const Bits& bits) {
  uint64_t value = 0;
  for (size_t i = 0; i < bits.size(); ++i) {
    EXPECT_TRUE(bits[i].isConstant());
    value |= uint64_t{bits[i] == kOne} << i;
  }
  return value;
}

void expectSameAsProcessor(Op op, unsigned to, unsigned from, uint64_t a, uint64_t b) {
  static Gates gates;
  const Bits result = realCircuit(IntegerCircuits(gates), op, to, constantBits(a, from), constantBits(b, from));
  ASSERT_EQ(numberOf(result), compute(op, to, from, a, b))
      << "op " << static_cast<int>(op) << " from " << from << " to " << to << std::hex << " of " << a << ", " << b;
}

TEST(RealCircuits, ArithmeticRoundsLikeTheProcessor) {
  Random random(1);
  for (const unsigned width : {32, 64}) {
    for (const Op op : {Op::RealAdd, Op::RealSubtract, Op::RealMultiply, Op::RealDivide, Op::RealSqrt, Op::RealEqual,
                        Op::RealLess, Op::RealLessEqual}) {
      for (unsigned i = 0; i < (op == Op::RealSqrt ? 300 : 2500) && !HasFailure(); ++i) {
        const uint64_t a = edgyReal(random, width);
        const uint64_t b = random.oneIn(5) ? (a + random.below(3) - 1) & allOnes(width) : edgyReal(random, width);
        expectSameAsProcessor(op, isPredicate(op) ? 1 : width, width, a, b);
      }
    }
  }
}

TEST(RealCircuits, ConversionsRoundLikeTheProcessor) {
  Random random(2);
  for (unsigned i = 0; i < 4000 && !HasFailure(); ++i) {
    const unsigned real = random.oneIn(2) ? 32 : 64;
    const unsigned integer = 8U << random.below(4);
    expectSameAsProcessor(Op::RealToReal, 96 - real, real, edgyReal(random, real), 0);
    expectSameAsProcessor(Op::RealToReal, 32, 64,
                          realBits(asReal(edgyReal(random, 32), 32), 64) + random.below(3) * (1 << 28), 0);
    expectSameAsProcessor(Op::RealToInteger, integer, real, edgyReal(random, real), 0);
    expectSameAsProcessor(Op::SignedToReal, real, integer, edgyInteger(random, integer), 0);
    expectSameAsProcessor(Op::UnsignedToReal, real, integer, edgyInteger(random, integer), 0);
  }
}

TEST(IntegerCircuits, EveryOperatorAllowsOnlyItsResult) {
  Random random(3);
  for (const unsigned width : {32, 64}) {
    for (const Op op : kIntegerOps) {
      Terms terms;
      Solver solver(terms);
      const Term x = terms.variable(width, 0);
      const Term y = terms.variable(width, 1);
      for (unsigned i = 0; i < 30; ++i) {
        const uint64_t a = edgyInteger(random, width);
        const uint64_t b = edgyInteger(random, width);
        const Term result = terms.binary(op, x, i % 10 == 0 ? terms.constant(b, width) : y);
        const Term differs = terms.negation(terms.equalTo(result, compute(op, terms.width(result), width, a, b)));
        ASSERT_EQ(solver.check(std::array{terms.equalTo(x, a), terms.equalTo(y, b), differs}), Answer::Unsatisfiable)
            << "op " << static_cast<int>(op) << " of " << a << ", " << b;
      }
    }
  }
}

TEST(RealCircuits, RoundToWholeNumbersLikeLibm) {
  Random random(4);
  Gates gates;
  for (const char* name : {"floor", "ceil", "trunc", "round", "rint"}) {
    const uint32_t function = ir::findMathFunction(name).value();
    for (unsigned i = 0; i < 2000; ++i) {
      const unsigned width = random.oneIn(2) ? 32 : 64;
      const uint64_t a = edgyReal(random, width);
      const uint64_t ours =
          numberOf(roundedToWhole(IntegerCircuits(gates), ir::roundingOf(function).value(), constantBits(a, width)));
      const uint64_t theirs = ir::callMath(function, width == 32 ? ir::Scalar::F32 : ir::Scalar::F64, a, 0);
      ASSERT_TRUE(ours == theirs || (std::isnan(asReal(ours, width)) && std::isnan(asReal(theirs, width))))
          << name << " of " << std::hex << a;
    }
  }
}

}  // namespace
}  // namespace tecs::logic

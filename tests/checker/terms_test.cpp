// The checker's folding, its bounds and its translation for Z3, against LLVM's arithmetic on random terms.

#include "checker/terms.h"

#include <gtest/gtest.h>
#include <llvm/ADT/APInt.h>

#include <cmath>
#include <random>

#include "checker/solver.h"

namespace checker {
namespace {

using llvm::APInt;

const Effort kAmple{1, Effort::Clock::time_point::max()};

/// Terms over three variables, each with the value that it must have when those have theirs.
class RandomTerms {
 public:
  explicit RandomTerms(unsigned seed) : random_(seed) {
    for (int i = 0; i < 3; ++i) {
      const Term variable = i == 0 ? terms.variable(8, false, -3, 9) : terms.variable(8);
      all.push_back({variable, APInt(8, i == 0 ? random_() % 13 - 3 : word())});
      given.literals.push_back({terms.equals(variable, all.back().value.getZExtValue())});
    }
    while (all.size() < 150) add();
  }

  struct Known {
    Term term;
    APInt value;
  };

  /// As the terms were stored, after all rewriting.
  uint64_t evaluate(Term term) const {
    std::vector<uint64_t> values(term + 1);
    for (Term t = 1; t <= term; ++t) {
      const Node& node = terms[t];
      values[t] = node.op == Op::Variable ? all[node.value].value.getZExtValue() : node.value;
      if (node.op == Op::Ite) values[t] = values[values[node.a] != 0 ? node.b : node.c];
      if (node.op != Op::Ite && node.a != kNone) terms.compute(node, values[node.a], values[node.b], values[t]);
    }
    return values[term];
  }

  Terms terms;
  std::vector<Known> all;
  Question given;

 private:
  uint64_t word() { return random_() % 2 == 0 ? random_() % 4 - 1 : random_(); }

  Known pick(unsigned width) {
    for (int i = 0; i < 20 && random_() % 8 != 0; ++i) {
      const Known& known = all[all.size() - 1 - random_() % std::min<size_t>(all.size(), 12)];
      if (known.value.getBitWidth() == width) return known;
    }
    const APInt value(width, word() & ones(width));
    return {terms.constant(value.getZExtValue(), width), value};
  }

  void add() {
    const unsigned width = std::array{1U, 8U, 8U, 16U}[random_() % 4];
    const unsigned wide = std::max(width, 8U);
    const Known a = pick(width), b = pick(width), x = pick(wide), y = pick(wide), test = pick(1);
    const auto onWords = [&](Op op, const APInt& value) { all.push_back({terms.apply(op, x.term, y.term), value}); };
    const auto onAny = [&](Op op, const APInt& value) { all.push_back({terms.apply(op, a.term, b.term), value}); };
    const bool isLess = x.value.slt(y.value);
    switch (random_() % 18) {
      case 0: return onAny(Op::And, a.value & b.value);
      case 1: return onAny(Op::Or, a.value | b.value);
      case 2: return onAny(Op::Xor, a.value ^ b.value);
      case 3: return onAny(Op::Equal, APInt(1, a.value == b.value));
      case 4: return onWords(Op::Add, x.value + y.value);
      case 5: return onWords(Op::Sub, x.value - y.value);
      case 6: return onWords(Op::Mul, x.value * y.value);
      case 7: return onWords(Op::SLess, APInt(1, isLess));
      case 8: return onWords(Op::ULess, APInt(1, x.value.ult(y.value)));
      case 9: return onWords(Op::AShr, x.value.ashr(y.value));
      case 10: return onWords(Op::Shl, x.value.shl(y.value));
      case 11:
        if (!y.value.isZero()) onWords(Op::SDiv, x.value.sdiv(y.value));
        if (!y.value.isZero()) onWords(Op::SRem, x.value.srem(y.value));
        return;
      case 12: return all.push_back({terms.negation(a.term), ~a.value});
      case 13: return all.push_back({terms.ite(test.term, a.term, b.term), test.value.isOne() ? a.value : b.value});
      case 14: return all.push_back({terms.resize(a.term, 16, true), a.value.sext(16)});
      case 15: return all.push_back({terms.resize(a.term, 8), a.value.zextOrTrunc(8)});
      case 16: {
        const Term next = terms.apply(Op::Add, x.term, terms.constant(1, wide));
        return all.push_back(
            {terms.ite(terms.apply(Op::SLess, x.term, y.term), next, y.term), isLess ? x.value + 1 : y.value});
      }
      default:
        return all.push_back(
            {terms.ite(terms.apply(Op::SLess, x.term, y.term), y.term, x.term), isLess ? y.value : x.value});
    }
  }

  std::mt19937_64 random_;
};

TEST(CheckersTerms, RewritingKeepsEachValueInsideItsBounds) {
  for (unsigned seed = 0; seed < 300; ++seed) {
    const RandomTerms random(seed);
    for (const auto& [term, value] : random.all) {
      ASSERT_EQ(random.evaluate(term), value.getZExtValue()) << "seed " << seed;
      ASSERT_LE(random.terms[term].low, asSigned(value.getZExtValue(), value.getBitWidth())) << "seed " << seed;
      ASSERT_GE(random.terms[term].high, asSigned(value.getZExtValue(), value.getBitWidth())) << "seed " << seed;
    }
  }
}

TEST(CheckersTerms, TheSolverFindsThoseValuesAndNoOthers) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    RandomTerms random(seed);
    Term agree = kTrue;
    for (const auto& [term, value] : random.all)
      agree = random.terms.both(agree, random.terms.equals(term, value.getZExtValue()));
    Question question = random.given;
    question.literals.push_back({agree});
    EXPECT_EQ(solve(random.terms, question, kAmple), Answer::Possible) << "seed " << seed;
    question.literals.back().term = random.terms.negation(agree);
    EXPECT_EQ(solve(random.terms, question, kAmple), Answer::Impossible) << "seed " << seed;
  }
}

TEST(CheckersTerms, RealsAreIeeeAndAFunctionOfTheLibraryShowsNothing) {
  Terms terms;
  const Term x = terms.variable(32);
  const Term one = terms.constant(realWord(1, 32), 32);
  const auto ask = [&](Term term) { return solve(terms, {{{term}}}, kAmple); };
  EXPECT_EQ(ask(terms.negation(terms.apply(Op::FEqual, x, x))), Answer::Possible);
  EXPECT_EQ(ask(terms.apply(Op::FEqual, terms.apply(Op::FAdd, x, one), x)), Answer::Possible);
  EXPECT_EQ(ask(terms.apply(Op::FLess, terms.apply(Op::FAdd, x, one), x)), Answer::Impossible);
  const Term isSmall =
      terms.both(terms.apply(Op::FLess, x, one), terms.apply(Op::FLess, terms.constant(realWord(-1, 32), 32), x));
  EXPECT_EQ(ask(terms.both(isSmall, terms.negation(terms.equals(terms.make(Op::FToS, 32, x), 0)))), Answer::Impossible);
  EXPECT_EQ(ask(terms.apply(Op::FLess, one, terms.make(Op::Library, 32, x, x))), Answer::Rough);
}

}  // namespace
}  // namespace checker

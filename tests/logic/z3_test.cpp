// Random terms are built twice, by our rewriting constructors and by Z3, which then has the last word.

#include <gtest/gtest.h>
#include <z3++.h>

#include <map>

#include "logic/integer_solver.h"
#include "logic/range_evaluator.h"
#include "logic/samples.h"
#include "logic/solver.h"
#include "logic/substitution.h"

namespace tecs::logic {
namespace {

struct Twin {
  Term ours;
  z3::expr theirs;
};

class TwinTerms {
 public:
  explicit TwinTerms(uint64_t seed) : random(seed) {
    for (const unsigned width : kWidths) {
      for (unsigned i = 0; i < 3; ++i) {
        const uint64_t small = width == 3 && i == 0 ? 0b100110 : 0;
        const Term variable = terms.variable(width, 0, small);
        const z3::expr named = context.bv_const(("v" + std::to_string(variable)).c_str(), width);
        if (small != 0) solver.add(named == 1 || named == 2 || named == 5);
        byWidth_[width].push_back({variable, named});
        meanings_.emplace(variable, named);
      }
    }
  }

  Twin grow() {
    const Twin made = make(random.pick(kWidths));
    byWidth_[terms.width(made.ours)].push_back(made);
    return made;
  }

  /// Our term as it stands after rewriting.
  z3::expr meaningOf(Term t) {
    if (const auto known = meanings_.find(t); known != meanings_.end()) return known->second;
    const Node n = terms.node(t);
    if (n.op == Op::Constant) return context.bv_val(terms.valueOf(t), n.width);
    const z3::expr a = meaningOf(n.at[0]);
    z3::expr result = a;
    if (n.op == Op::Select) {
      std::vector<z3::expr> entries;
      for (const Term entry : terms.tableOf(t)) entries.push_back(meaningOf(entry));
      result = selection(a, entries);
    } else if (n.op == Op::Ite) {
      result = z3::ite(a == 1, meaningOf(n.at[1]), meaningOf(n.at[2]));
    } else {
      result = arity(n.op) == 1 ? unary(n.op, a, n.width) : binary(n.op, a, meaningOf(n.at[1]));
    }
    return meanings_.emplace(t, result).first->second;
  }

  bool isPossible(const z3::expr& formula) {
    solver.push();
    solver.add(formula);
    const z3::check_result result = solver.check();
    solver.pop();
    return result != z3::unsat;
  }

  static constexpr unsigned kWidths[] = {1, 1, 3, 7};
  Random random;
  Terms terms;
  z3::context context;
  z3::solver solver{context, z3::solver::simple()};

 private:
  Twin pick(unsigned width) {
    if (random.oneIn(4)) {
      const uint64_t value = edgyInteger(random, width);
      return {terms.constant(value, width), context.bv_val(value, width)};
    }
    // Recent terms, so that operands often share parts, which is what most rules look for.
    const std::vector<Twin>& made = byWidth_[width];
    return made[made.size() - 1 - random.below(std::min<size_t>(made.size(), random.oneIn(2) ? 3 : 100))];
  }

  z3::expr bit(const z3::expr& truth) { return z3::ite(truth, context.bv_val(1, 1), context.bv_val(0, 1)); }

  static z3::expr selection(const z3::expr& index, const std::vector<z3::expr>& entries) {
    z3::expr result = entries.back();
    for (size_t i = 0; i + 1 < entries.size(); ++i) result = z3::ite(index == static_cast<int>(i), entries[i], result);
    return result;
  }

  static z3::expr unary(Op op, const z3::expr& a, unsigned width) {
    if (op == Op::Not) return ~a;
    if (op == Op::Truncate) return a.extract(width - 1, 0);
    const unsigned more = width - a.get_sort().bv_size();
    return op == Op::ZeroExtend ? z3::zext(a, more) : z3::sext(a, more);
  }

  z3::expr binary(Op op, const z3::expr& a, const z3::expr& b) {
    const auto wide = [](const z3::expr& x) { return z3::sext(x, x.get_sort().bv_size()); };
    switch (op) {
      case Op::And: return a & b;
      case Op::Or: return a | b;
      case Op::Xor: return a ^ b;
      case Op::Add: return a + b;
      case Op::Subtract: return a - b;
      case Op::Multiply: return a * b;
      case Op::UnsignedDivide: return z3::udiv(a, b);
      case Op::UnsignedRemainder: return z3::urem(a, b);
      case Op::SignedDivide: return a / b;
      case Op::SignedRemainder: return z3::srem(a, b);
      case Op::ShiftLeft: return z3::shl(a, b);
      case Op::ShiftRight: return z3::lshr(a, b);
      case Op::ShiftRightSigned: return z3::ashr(a, b);
      case Op::Equal: return bit(a == b);
      case Op::UnsignedLess: return bit(z3::ult(a, b));
      case Op::SignedLess: return bit(a < b);
      case Op::AddOverflows: return bit(wide(a) + wide(b) != wide(a + b));
      case Op::SubtractOverflows: return bit(wide(a) - wide(b) != wide(a - b));
      default: return bit(wide(a) * wide(b) != wide(a * b));
    }
  }

  Twin make(unsigned width) {
    const Twin a = pick(width);
    const Twin b = pick(width);
    switch (random.below(12)) {
      case 0: return {terms.negation(a.ours), ~a.theirs};
      case 1:
      case 2: {
        const unsigned to = random.pick(kWidths);
        const Op op = to < width ? Op::Truncate : random.oneIn(3) ? Op::SignExtend : Op::ZeroExtend;
        return to == width ? a : Twin{terms.unary(op, a.ours, to), unary(op, a.theirs, to)};
      }
      case 3:
      case 4: {
        const Twin condition = pick(1);
        return {terms.ite(condition.ours, a.ours, b.ours), z3::ite(condition.theirs == 1, a.theirs, b.theirs)};
      }
      case 5: {
        const Twin index = pick(3);
        std::vector<Term> ours;
        std::vector<z3::expr> theirs;
        for (size_t size = 1 + random.below(7); size > 0; --size) {
          const Twin entry = pick(width);
          ours.push_back(entry.ours);
          theirs.push_back(entry.theirs);
        }
        return {terms.select(terms.resize(index.ours, 32, false), ours), selection(z3::zext(index.theirs, 29), theirs)};
      }
      default: {
        const Op op = random.oneIn(3) ? random.pick(std::array{Op::And, Op::Or, Op::Equal}) : random.pick(kIntegerOps);
        return {terms.binary(op, a.ours, b.ours), binary(op, a.theirs, b.theirs)};
      }
    }
  }

  std::map<unsigned, std::vector<Twin>> byWidth_;
  std::map<Term, z3::expr> meanings_;
};

TEST(AgainstZ3, RewritingAndBoundsKeepTheMeaning) {
  for (uint64_t seed = 0; seed < 100; ++seed) {
    TwinTerms twins(seed);
    for (unsigned i = 0; i < 40; ++i) {
      const Twin twin = twins.grow();
      const unsigned width = twins.terms.width(twin.ours);
      const Bounds bounds = twins.terms.bounds(twin.ours);
      z3::expr wrong = twins.meaningOf(twin.ours) != twin.theirs ||
                       twin.theirs < twins.context.bv_val(bounds.low, width) ||
                       twin.theirs > twins.context.bv_val(bounds.high, width);
      if (bounds.small != 0)
        wrong = wrong ||
                z3::lshr(twins.context.bv_val(bounds.small, 64), z3::zext(twin.theirs, 64 - width)).extract(0, 0) == 0;
      ASSERT_FALSE(twins.isPossible(wrong)) << "seed " << seed << ": " << twin.theirs;
    }
  }
}

TEST(AgainstZ3, TheSolverGivesTheSameAnswers) {
  unsigned impossible = 0;
  for (uint64_t seed = 1000; seed < 1060; ++seed) {
    TwinTerms twins(seed);
    Solver solver(twins.terms);
    for (unsigned i = 0; i < 50; ++i) {
      const Twin twin = twins.grow();
      const unsigned width = twins.terms.width(twin.ours);
      const uint64_t value = edgyInteger(twins.random, width);
      const bool possible = twins.isPossible(twin.theirs == twins.context.bv_val(value, width));
      ASSERT_EQ(solver.check(twins.terms.equalTo(twin.ours, value)),
                possible ? Answer::Satisfiable : Answer::Unsatisfiable)
          << "seed " << seed;
      impossible += possible ? 0 : 1;
    }
  }
  EXPECT_GT(impossible, 300U);
}

TEST(Substitution, AgreesWithEvaluation) {
  for (uint64_t seed = 0; seed < 100; ++seed) {
    TwinTerms twins(seed);
    Terms& terms = twins.terms;
    const Assignment assignment = [&](Term v) { return allowedValue(terms, v, mixBits(seed * 100 + v)); };
    Substitution halfway(terms, terms,
                         [&](Term v) { return v % 2 == 0 ? v : terms.constant(assignment(v), terms.width(v)); });
    Evaluator evaluate(terms, assignment);
    for (unsigned i = 0; i < 100; ++i) {
      const Term t = twins.grow().ours;
      ASSERT_EQ(evaluate(halfway(t)), evaluate(t)) << "seed " << seed;
    }
  }
}

TEST(AgainstZ3, WholeNumbersRuleOutOnlyWhatBitsDo) {
  unsigned ruledOut = 0;
  for (uint64_t seed = 2000; seed < 2030; ++seed) {
    TwinTerms twins(seed);
    IntegerSolver solver(twins.terms, Wrapping::Exact);
    for (unsigned i = 0; i < 50; ++i) {
      const Twin twin = twins.grow();
      const unsigned width = twins.terms.width(twin.ours);
      const uint64_t value = edgyInteger(twins.random, width);
      const Term question = twins.terms.equalTo(twin.ours, value);
      if (question == kFalse || solver.check(std::array{question}, Budget(100'000)) != Answer::Unsatisfiable) continue;
      ASSERT_FALSE(twins.isPossible(twin.theirs == twins.context.bv_val(value, width))) << "seed " << seed;
      ++ruledOut;
    }
  }
  EXPECT_GT(ruledOut, 10U);
}

/// Follows the splits that the evaluator asks for, always into the part that holds the assignment.
Bounds rangeAround(RangeEvaluator& evaluator, const Terms& terms, Term t, const Assignment& assignment) {
  if (const std::optional<Bounds> range = terms.width(t) == 1 ? evaluator.truthOf(t) : evaluator(t)) return *range;
  const auto [variable, at] = evaluator.split();
  const unsigned width = terms.width(variable);
  const Bounds whole = evaluator.rangeOf(variable);
  const bool isBelow = Bounds::exactly(assignment(variable), width).low < at;
  evaluator.narrow(variable,
                   isBelow ? Bounds::between(whole.low, at - 1, width) : Bounds::between(at, whole.high, width));
  const Bounds range = rangeAround(evaluator, terms, t, assignment);
  evaluator.widen();
  return range;
}

TEST(RangeEvaluator, EachRangeHoldsTheValuesOfItsPart) {
  unsigned narrower = 0;
  for (uint64_t seed = 0; seed < 200; ++seed) {
    TwinTerms twins(seed);
    const Terms& terms = twins.terms;
    RangeEvaluator evaluator(terms);
    for (unsigned i = 0; i < 100; ++i) {
      const Term t = twins.grow().ours;
      const Assignment assignment = [&](Term v) { return allowedValue(terms, v, mixBits(hashCombine(seed + i, v))); };
      const Bounds range = rangeAround(evaluator, terms, t, assignment);
      ASSERT_FALSE(range.excludes(Bounds::exactly(Evaluator(terms, assignment)(t), terms.width(t)))) << "seed " << seed;
      narrower += range.low > terms.bounds(t).low || range.high < terms.bounds(t).high ? 1 : 0;
    }
  }
  EXPECT_GT(narrower, 1'000U);
}

}  // namespace
}  // namespace tecs::logic

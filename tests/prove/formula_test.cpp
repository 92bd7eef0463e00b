// The invariants that proofs export, compiled as C.

#include "prove/formula.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cstdlib>
#include <regex>

#include "logic/evaluator.h"
#include "prove/first_state.h"
#include "support/random.h"

namespace tecs::prove {
namespace {

using engine::Decided;
using logic::Op;
using logic::Term;
using ::testing::HasSubstr;

/// What the program prints. It must have no undefined behaviour.
std::string outputOf(const std::string& code) {
  const std::string folder =
      testing::folderWith({{"main.c", "#include <math.h>\n#include <stdio.h>\n" + std::string(helpersInC()) + code}});
  const std::string command = fmt::format(
      "cd '{}' && cc -w -fsanitize=undefined,float-cast-overflow -fsanitize-undefined-trap-on-error main.c -lm && "
      "./a.out > out",
      folder);
  EXPECT_EQ(std::system(command.c_str()), 0);
  return readFile(folder + "/out");
}

std::string withCellsNamed(const std::string& formula) {
  return std::regex_replace(formula, std::regex(R"(\$(\d+))"), "c$1");
}

std::string typeInC(ir::Scalar scalar) {
  if (ir::isReal(scalar)) return scalar == ir::Scalar::F32 ? "float" : "double";
  return fmt::format("__{}INT{}_TYPE__", ir::isSigned(scalar) ? "" : "U", ir::bitsOf(scalar));
}

class RandomLiterals {
 public:
  RandomLiterals(symbolic::Circuit& circuit, Random& random) : terms_(circuit.terms), random_(random) {
    for (const symbolic::Symbol& symbol : circuit.symbols) {
      if (symbol.role == symbolic::Role::State)
        (terms_.isReal(symbol.variable) ? reals_ : integers_).push_back(symbol.variable);
    }
  }

  Term next() {
    const bool isReal = random_.oneIn(4);
    const unsigned width = isReal ? random_.pick(std::array{32U, 64U}) : random_.pick(std::array{8U, 16U, 32U, 64U});
    const Term a = isReal ? real(width, 2) : integer(width, 2);
    const Term b = isReal ? real(width, 1) : integer(width, 1);
    if (isReal)
      return terms_.binary(random_.pick(std::array{Op::Equal, Op::RealEqual, Op::RealLess, Op::RealLessEqual}), a, b);
    return terms_.binary(between(Op::Equal, Op::MultiplyOverflows), a, b);
  }

 private:
  Op between(Op first, Op last) {
    return static_cast<Op>(uint64_t(first) + random_.below(uint64_t(last) - uint64_t(first) + 1));
  }

  Term integer(unsigned width, unsigned depth) {
    if (depth == 0 || random_.oneIn(4)) {
      if (random_.oneIn(4)) return terms_.constant(random_.below(9) - 3, width);
      const Term variable = random_.pick(integers_);
      return terms_.resize(variable, width, random_.oneIn(2));
    }
    if (random_.oneIn(10)) return terms_.unary(Op::RealToInteger, real(64, depth - 1), width);
    const Term a = integer(width, depth - 1);
    const Term b = integer(width, depth - 1);
    return random_.oneIn(10) ? terms_.negation(a) : terms_.binary(between(Op::And, Op::ShiftRightSigned), a, b);
  }

  Term real(unsigned width, unsigned depth) {
    if (depth == 0 || random_.oneIn(4)) {
      if (random_.oneIn(4))
        return terms_.constant(logic::realBits(static_cast<double>(random_.below(5)) / 2 - 1, width), width);
      const Term variable = random_.pick(reals_);
      return terms_.width(variable) == width ? variable : terms_.unary(Op::RealToReal, variable, width);
    }
    if (random_.oneIn(4)) {
      const Term whole = integer(32, 0);
      return terms_.unary(between(Op::SignedToReal, Op::UnsignedToReal), whole, width);
    }
    const Term a = real(width, depth - 1);
    const Term b = real(width, depth - 1);
    if (random_.oneIn(6)) return terms_.both(a, terms_.constant(logic::signBit(width) - 1, width));
    return random_.oneIn(6) ? terms_.unary(Op::RealSqrt, a, width)
                            : terms_.binary(between(Op::RealAdd, Op::RealDivide), a, b);
  }

  logic::Terms& terms_;
  Random& random_;
  std::vector<Term> integers_;
  std::vector<Term> reals_;
};

TEST(Formula, HasTheValueOfItsTerms) {
  engine::FirstState subject(R"(
    typedef enum { A, B, C, D } E;
    static E e; static bool b; static int8_t c; static uint16_t s; static int i; static unsigned u;
    static long long l; static unsigned long long q; static float f; static double d;
    int step(int x) { int r = 0;
      if (e == C || b || c > 0 || s > 0 || i > 0 || u > 0 || l > 0 || q > 0 || f > 0 || d > 0) r = 1;
      e = x ? D : B; b = x; c = x; s = x; i = x; u = x; l = x; q = x; f = x; d = x;
      return r; })");
  Random random(1);
  RandomLiterals generator(subject.circuit, random);
  std::vector<Term> literals(300);
  std::ranges::generate(literals, [&] { return generator.next(); });
  std::string declarations;
  std::string show = "static void show(void) {\n";
  for (const Term& literal : literals)
    show += fmt::format("  putchar('0' + {});\n",
                        withCellsNamed(lemmaInC(subject.program, subject.circuit, {&literal, 1}).formula));
  std::string main = "int main(void) {\n";
  std::string expected;
  for (unsigned trial = 0; trial < 20; ++trial) {
    std::map<Term, uint64_t> values;
    for (const symbolic::Symbol& symbol : subject.circuit.symbols) {
      if (symbol.role != symbolic::Role::State) continue;
      const ir::Scalar scalar = subject.circuit.typeOf(subject.program, symbol.variable).scalar;
      const unsigned width = ir::bitsOf(scalar);
      uint64_t bits = random.pick(std::array{random.next(), random.below(5) - 2, logic::signBit(width)});
      if (ir::isReal(scalar)) bits = logic::realBits(random.pick(std::array{0.0, -0.0, -1.0, 0.5, 3e9, -1e30}), width);
      values[symbol.variable] = bits = allowedValue(subject.circuit.terms, symbol.variable, bits);
      if (trial == 0) declarations += fmt::format("static {} c{};\n", typeInC(scalar), symbol.cell);
      main += ir::isReal(scalar) ? fmt::format("  c{} = {:a};\n", symbol.cell, logic::asReal(bits, width))
                                 : fmt::format("  c{} = {}ULL;\n", symbol.cell, bits);
    }
    main += "  show();\n";
    logic::Evaluator evaluator(subject.circuit.terms, [&](Term variable) { return values.at(variable); });
    for (const Term literal : literals) expected += evaluator.holds(literal) ? '0' : '1';
  }
  EXPECT_EQ(outputOf(declarations + show + "}\n" + main + "}\n"), expected);
}

TEST(Invariant, IsWholeAndInductiveAndShared) {
  const std::string code = R"(
    static bool a1, a2, a3, b1, b2, b3, unrelated;
    int step(bool in) { int r = 0;
      if (a3 && !b3) { r = 1; if (in) r = 2; }
      if (a2 && !b2) r = 3;
      if (unrelated) { r = 4; unrelated = in; }
      a3 = a2; a2 = a1; a1 = in; b3 = b2; b2 = b1; b1 = in;
      return r;
    })";
  const Decided decided(code, {}, {.certify = true});
  const ir::Invariant& deep = *decided["a3 && !b3 is true"].invariant;
  const ir::Invariant& shallow = *decided["a2 && !b2 is true"].invariant;
  ASSERT_EQ(deep.lemmas.size(), 3U);
  EXPECT_EQ(deep.lemmas[0]->text, "`a3` is never true while `b3` is false");
  EXPECT_THAT(shallow.lemmas, ::testing::ElementsAre(deep.lemmas[1], deep.lemmas[2]));
  EXPECT_EQ(deep.base, shallow.base);
  EXPECT_EQ(deep.base->ranges.size(), 7U);
  for (const auto& lemma : deep.lemmas) EXPECT_EQ(lemma->cells.size(), 2U);
  const ir::Verdict& inside = decided.outcome.verdicts[decided.probeOnLine(4, "in is false")];
  EXPECT_EQ(inside.invariant->lemmas, deep.lemmas);
  EXPECT_EQ(Decided(code)["a3 && !b3 is true"].invariant, nullptr);
  EXPECT_EQ(Decided(code).outcome.tests, Decided(code, {}, {.findFaults = false, .certify = true}).outcome.tests);
}

TEST(Invariant, HasTheLemmasThatRuleOutTheErrorsWhichItsProofNeeds) {
  const Decided decided(R"(
    static const unsigned char table[3] = {1, 2, 3};
    static unsigned long long far; static unsigned at;
    int step(void) { int r = 0;
      if (table[at] > 9) r = 1;
      at = at < 2 ? at + 1 : 0;
      return r + table[++far >> 50]; })",
                        {}, {.certify = true});
  const ir::Verdict& verdict = decided["table[at] > 9 is true"];
  EXPECT_TRUE(verdict.restsOn.empty());
  ASSERT_FALSE(verdict.invariant->lemmas.empty());
  EXPECT_THAT(verdict.invariant->lemmas[0]->text, HasSubstr("at"));
}

}  // namespace
}  // namespace tecs::prove

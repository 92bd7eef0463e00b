// The summary of a long counted loop must allow whatever the runner does.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/random.h"
#include "symbolic/influence.h"
#include "symbolic/subject.h"

namespace tecs::symbolic {
namespace {

using logic::Term;

/// Summarizes after two turns. Nothing is cut, since that would forget the summary.
const CircuitOptions kAtOnce{
    .thresholds = {.mostTermsOfALoop = 0, .loopHeadTerms = 0}, .summarizesLoops = true, .followsInfluence = true};

std::string randomLoop(Random& random) {
  const std::vector<std::string> statements{"if (i == (x & 15)) break;",
                                            "if (seen[i] == x) { last = i; break; }",
                                            "seen[i] = x + i;",
                                            "if (i > turns++) break;",
                                            "if (i == 10 && x < 9) break;",
                                            "sum += seen[i] & 3;",
                                            "if (i == 9 && sum > 4) flag = !flag;",
                                            "older = old; old = last; last = i + 1;",
                                            "if (i > 6 && x == 3) return older;",
                                            "if (i == 10) kept = sum;",
                                            "if (i == 7) sum += 12 / (x - 5);",
                                            "if (i == 4 && x == 6) skip(&i);",
                                            "for (int j = 0; j < 8; j++) if (j == i - 3) sum += flag;"};
  std::string body;
  for (int i = 0; i < 4; ++i) body += random.pick(statements) + "\n";
  return fmt::format(R"(static unsigned char seen[12]; static unsigned kept; static bool flag;
    static void skip(int *i) {{ *i += 3; }}
    int step(unsigned char x) {{ int i, turns = 0, last = 0, old = 0, older = 0; unsigned sum = 0;
      for (i = 0; i < 12; i++) {{ sum ^= x >> 7; {} }}
      if (kept == 5) sum++;
      if (flag) sum++;
      if (older == 10) sum++;
      if (sum == 6) sum++;
      return 7 / (i - {}); }})",
                     body, random.oneIn(2) ? 8 : 12);
}

/// That the cycle starts from `memory`, and commits no fault.
std::vector<Term> cycleFrom(Circuit& circuit, std::span<const ir::Word> memory) {
  std::vector<Term> facts;
  for (const Symbol& symbol : circuit.symbols) {
    if (symbol.role != Role::Havoc) facts.push_back(circuit.terms.equalTo(symbol.variable, memory[symbol.cell]));
  }
  for (const FaultSite& site : circuit.faults) facts.push_back(circuit.terms.negation(site.occurs));
  return facts;
}

TEST(LoopSummary, AllowsEachProbeAndEachNextStateOfARunWithoutErrors) {
  size_t summarized = 0;
  for (uint64_t seed = 1; seed <= 24; ++seed) {
    Random random(seed);
    const std::string code = randomLoop(random);
    Subject subject(code);
    subject.build(kAtOnce);
    Circuit& circuit = subject.circuit;
    if (std::ranges::count(subject.namesOf(Role::Havoc), "i") != 0) ++summarized;
    logic::Solver solver(circuit.terms);
    concrete::Runner runner(concrete::compile(subject.program()));
    for (int cycle = 0; cycle < 10; ++cycle) {
      runner.set(0, random.below(13));
      const std::vector<Term> start = cycleFrom(circuit, runner.memory());
      if (!runner.cycle().completed()) {
        runner.reset();
        continue;
      }
      std::vector<Term> effects{logic::kTrue};
      for (const Symbol& symbol : circuit.symbols) {
        if (symbol.role == Role::State)
          effects[0] = circuit.terms.both(effects[0], circuit.terms.equalTo(symbol.next, runner.memory()[symbol.cell]));
      }
      for (const ir::ProbeId probe : runner.hits()) effects.push_back(circuit.probes[probe]);
      for (const Term effect : effects) {
        std::vector<Term> question = start;
        question.push_back(effect);
        ASSERT_EQ(solver.check(question), logic::Answer::Satisfiable) << code;
      }
    }
  }
  EXPECT_GT(summarized, 15U);
}

TEST(LoopSummary, KeepsTheRangesOfTheCounterAndOfWhereItStops) {
  Subject subject(R"(static int table[500];
    int step(int x) { int r = 0, i, stop = 0;
      for (i = 0; i < 500; i++) { if (i < 0) r = 1; if (i == 499) r = 2; stop = i + 1; if (table[i] == x) break; }
      if (stop > 500) r = 3;
      if (stop == 321) r = 4;
      table[0] = x;
      return r; })");
  subject.build(kAtOnce);
  EXPECT_LT(subject.circuit.instances[subject.instrumented.objectives[0].probe].size(), 8U);
  EXPECT_FALSE(subject.isPossible("i < 0 is true"));
  EXPECT_FALSE(subject.isPossible("stop > 500 is true"));
  EXPECT_TRUE(subject.isPossible("i == 499 is true"));
  EXPECT_TRUE(subject.isPossible("stop == 321 is true"));
  EXPECT_THAT(subject.circuit.faults, ::testing::IsEmpty());
}

TEST(LoopSummary, DoesNotForceARunThatWillBreakToTheEnd) {
  Subject subject(R"(int step(unsigned char x) { int i, r = 0;
      for (i = 0; i < 12; i++) { if (i * r == 49) x = 0; if ((i == 10) & (x < 9)) break; r++; }
      return r / (i - 12); })");
  subject.build(kAtOnce);
  const Term isFaultless = subject.circuit.terms.negation(subject.circuit.faults.at(0).occurs);
  EXPECT_TRUE(subject.isPossible(subject.circuit.terms.both(subject.goal("i * r == 49 is true"), isFaultless)));
}

TEST(LoopSummary, LeavesALoopOverAnEnumerationAlone) {
  Subject subject(R"(typedef enum { A, B, C, D, E, F, G, H, I, J, End } Axle;
    int step(unsigned x) { int r = 0;
      for (Axle axle = A; axle < End; axle++) { if (x >> axle & 1) r++; }
      if (r > 10) return 1;
      return 0; })");
  subject.build(kAtOnce);
  EXPECT_FALSE(subject.isPossible("r > 10 is true"));
}

TEST(LoopSummary, PassesOnTheInfluenceOfAFaultFromTurnToTurn) {
  Subject subject(R"(int step(unsigned x) { unsigned a = x + 1, b = x + 2, c = x + 3, d = x + 4, e = x + 5, f = x + 6;
      unsigned g = x + 7, h = x + 8;
      for (int i = 0; i < 40; i++) { a = b; b = c; c = d; d = e; e = f; f = g; g = h; h = 9 / (x + i); }
      if (a == 77) return 1;
      return 0; })");
  CircuitOptions options = kAtOnce;
  options.yieldsHavoc = [](const ir::Fault&) { return true; };
  const FaultInfluence influence = faultInfluenceOf(subject.build(options), {}).value();
  const auto goal = std::ranges::find(subject.instrumented.objectives, "a == 77 is true", &coverage::Objective::text);
  EXPECT_EQ(influence.onProbes[goal->probe].size(), 1U);
}

}  // namespace
}  // namespace tecs::symbolic

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "ir/spelling.h"
#include "mutation/hunt.h"
#include "project/project.h"
#include "support/process.h"
#include "support/text.h"
#include "testing/load.h"
#include "testing/paths.h"

namespace tecs::mutation {
namespace {

using coverage::Criterion;

struct Hunted {
  explicit Hunted(project::Operator loaded, const Plan& plan = {}, Criterion criterion = Criterion::Mutation)
      : op(std::move(loaded)), mutants(seedMutants(op, {criterion})), result(hunt(op, mutants, plan)) {}

  const Fate& operator[](const std::string& text) const {
    const auto found = std::ranges::find_if(mutants.all, [&](const Mutant& m) { return m.text.starts_with(text); });
    return result.fates.at(found - mutants.all.begin());
  }

  project::Operator op;
  Mutants mutants;
  Hunt result;
};

std::vector<std::string> textsOf(const Mutants& mutants) {
  std::vector<std::string> texts;
  for (const Mutant& mutant : mutants.all) texts.push_back(mutant.text);
  return texts;
}

TEST(Seeding, ChangesOperatorsAndConstantsButNoCounterOrIndex) {
  const project::Operator op = testing::load(R"(static int t[4];
    bool step(int x, bool on) { bool r; for (int i = 0; i < 3; ++i) t[i + 1] = x; r = on & (x < 5); return r; })");
  EXPECT_EQ(textsOf(seedMutants(op, {Criterion::Mutation})),
            (std::vector<std::string>{"on & (x < 5) becomes on | (x < 5)", "on & (x < 5) becomes !on & (x < 5)",
                                      "x < 5 becomes x <= 5", "x < 5 becomes x > 5", "x < 5 becomes x < 6",
                                      "x < 5 becomes x < 4"}));
}

TEST(Hunt, DecidesEveryMutantOfTheShuntingExampleAndItsTestsKeepEveryKill) {
  const Hunted hunted(project::Project({.folder = testing::sourceFolder() / "examples/shunting"}).load(""),
                      {.mostRounds = 5});
  EXPECT_EQ(hunted["Mode: Refused -> Idle (strong, priority 1) leads to Requesting"].verdict.status,
            ir::Status::Reached);
  EXPECT_EQ(hunted["Countdown_reset_Shunting(&Context_Countdown_2) is left out"].verdict.status, ir::Status::Reached);
  // No message both grants and denies, so only the very cycle of the time-out shows the order.
  EXPECT_GE(hunted["Mode: Requesting -> Active (weak, priority 2) gives way"].kill.cycle, 600U);
  const Schema schema(hunted.mutants);
  Trial trial(schema);
  for (size_t i = 0; i < hunted.mutants.all.size(); ++i) {
    const Fate& fate = hunted.result.fates[i];
    EXPECT_NE(fate.verdict.status, ir::Status::Undecided) << hunted.mutants.all[i].text;
    if (fate.verdict.status != ir::Status::Reached) continue;
    const ir::Test& test = hunted.result.tests.at(fate.test);
    EXPECT_EQ(trial.run(i, test, trial.trace(test)).value_or(Kill()).cycle, fate.kill.cycle);
  }
}

TEST(Hunt, AMutantThatOnlyCrashesIsKilledNotEquivalent) {
  const Hunted hunted(
      testing::load("int step(int x) { int q = 0; if (x != 77777) q = 9 / (x ^ 77777); return q * 0; }"));
  EXPECT_EQ(hunted["x != 77777 becomes x != 77778"].verdict.status, ir::Status::Reached);
  EXPECT_TRUE(hunted["x != 77777 becomes x != 77778"].kill.crashed);
  EXPECT_EQ(hunted["x != 77777 becomes x < 77777"].verdict.status, ir::Status::Unreachable);
}

TEST(Hunt, FollowsAChangeThroughTheStateAndSeesWhenItLeadsNowhere) {
  const Hunted hunted(testing::load(R"(static int a, b, c; static unsigned idle;
    int step(int x, int key) { int r = key == 4711 ? c : 0; c = b; b = a; a = x > 5000; idle = idle + 3; return r; })"));
  EXPECT_EQ(hunted["x > 5000 becomes x >= 5000"].kill.cycle, 4U);
  EXPECT_EQ(hunted["idle + 3 becomes idle + 4"].verdict.status, ir::Status::Unreachable);
}

TEST(Hunt, KeepsTheAssumptionsAndSaysSo) {
  const Hunted hunted(testing::load("bool step(int x) { return x > 9; }"), {.assumptions = {"x != 9"}});
  EXPECT_EQ(hunted["x > 9 becomes x >= 9"].verdict.status, ir::Status::Unreachable);
  EXPECT_TRUE(contains(hunted["x > 9 becomes x >= 9"].verdict.reason, "`x != 9`"));
  EXPECT_EQ(hunted["x > 9 becomes x > 10"].verdict.status, ir::Status::Reached);
}

TEST(Hunt, AGivenTestKillsOnlyThroughItsChecks) {
  const project::Operator op = testing::load("bool step(int x) { return x > 9; }");
  Plan plan{.task = {.seeds = {{{{{{0, 9}}}}}}}};
  EXPECT_EQ(Hunted(op, plan)["x > 9 becomes x >= 9"].test, 0U);
  plan.checks = {[](uint64_t, std::span<const ir::Word>) { return false; }};
  EXPECT_GT(Hunted(op, plan)["x > 9 becomes x >= 9"].test, 0U);
}

TEST(Hunt, CallsNoMutantEquivalentThatMayChangeWhatAStubIsGiven) {
  project::Operator op = testing::load("static void lamp(int level) {} int step(bool on) { lamp(on + 4); return on; }");
  EXPECT_EQ(Hunted(op)["on + 4 becomes on - 4"].verdict.status, ir::Status::Unreachable);
  std::ranges::find(op.program.functions, "lamp", &ir::Function::name)->isStub = true;
  const Hunted hunted(op);
  EXPECT_EQ(hunted["on + 4 becomes on - 4"].verdict.status, ir::Status::Undecided);
  EXPECT_NE(hunted["on + 4 becomes on - 4"].verdict.reason.find("stub"), std::string::npos);
}

TEST(Hunt, CallsNoMutantEquivalentThatTheStartUpRunsToo) {
  const Hunted hunted(testing::load(R"(static int level;
      static void raise_by(int isFirst) { if (isFirst) level = 7; }
      void init(void) { raise_by(1); }
      int step(void) { raise_by(0); return level; })"));
  EXPECT_EQ(hunted["level = 7 becomes level = 8"].verdict.status, ir::Status::Undecided);
}

TEST(Hunt, CallsNoMutantEquivalentThatDiffersWhereTheOriginalHasAKnownError) {
  const Hunted hunted(testing::load(R"(int step(int x, int y) { int top = 0, size = y;
      if (x > 2147483646) top = 5;
      if (y < 0) size = 0;
      const int next = x + 1;
      return (next ^ top) ^ (size + 7); })"));
  const ir::Verdict& differs = hunted["top = 5 becomes top = 6"].verdict;
  EXPECT_EQ(differs.status, ir::Status::Undecided);
  ASSERT_EQ(differs.unreachableIf.size(), 1U);
  EXPECT_EQ(differs.unreachableIf[0].fault->line, 4U);
  // It overflows on line 5 exactly where the original does.
  const ir::Verdict& same = hunted["y < 0 becomes y <= 0"].verdict;
  EXPECT_EQ(same.status, ir::Status::Unreachable);
  EXPECT_TRUE(same.restsOn.empty());
}

TEST(Observable, AConditionCountsOnlyIfAnOutputShowsIt) {
  const Hunted hunted(testing::load(R"(static bool shown, hidden;
    bool step(bool a, bool b, bool c) { bool r = shown; shown = a & b; hidden = a | c; return r; })"),
                      {}, Criterion::Observable);
  EXPECT_EQ(hunted.mutants.all.size(), 8U);
  EXPECT_GE(hunted["b is false"].kill.cycle, 2U);
  EXPECT_EQ(hunted["c is true"].verdict.status, ir::Status::Unreachable);
}

// One statement a line, spelled as tecs spells it, so that a mutant is an edit of the text.
constexpr std::string_view kHeater = R"(static int level, lockout; static bool on;
int step(bool heat, bool stop, bool vent) {
  int power;
  if (heat & !stop) {
    level = level + 2;
  }
  if (vent || level > 6) {
    level = level / 2;
  }
  if (stop & on) {
    lockout = 2;
  } else if (lockout > 0) {
    lockout = lockout - 1;
  }
  on = (level >= 3) & (lockout == 0);
  power = on * level;
  if (power > 6) {
    power = 6;
  }
  return power;
})";

std::string mutatedText(const Mutants& mutants, const Mutant& mutant) {
  const ir::Stmt& stmt = *sitesOf(mutants.program.functions[mutant.function].body)[mutant.site];
  std::vector<std::string> lines = split(kHeater, '\n');
  std::string& line = lines[mutant.location.line - 1];
  const std::string before = ir::spell(mutants.program, stmt.value);
  line.replace(line.rfind(before), before.size(), "(" + ir::spell(mutants.program, mutant.replacement) + ")");
  return fmt::format("{}\n", fmt::join(lines, "\n"));
}

// The first cycle of a test in which mutant m differs from the original, and whether any six cycles show that.
constexpr std::string_view kJudge = R"(
static int differs(int m, const int* inputs, int cycles) {
  all[0].reset(); all[m].reset();
  for (int c = 0; c < cycles; ++c) {
    const int i = inputs[c];
    if (all[0].run(i & 1, i >> 1 & 1, i >> 2) != all[m].run(i & 1, i >> 1 & 1, i >> 2)) return c + 1;
  }
  return 0;
}
static int ever(int m) {
  for (int n = 0; n < 1 << 18; ++n) {
    const int inputs[] = {n & 7, n >> 3 & 7, n >> 6 & 7, n >> 9 & 7, n >> 12 & 7, n >> 15};
    if (differs(m, inputs, 6)) return 1;
  }
  return 0;
}
)";

TEST(Hunt, TheMutantsCompiledAsCGiveTheSameVerdicts) {
  const Hunted hunted(testing::load(std::string(kHeater)));
  std::string code = "#include <stdbool.h>\n#include <stdio.h>\n";
  std::string table;
  for (size_t i = 0; i <= hunted.mutants.all.size(); ++i) {
    std::string text = i == 0 ? std::string(kHeater) : mutatedText(hunted.mutants, hunted.mutants.all[i - 1]);
    for (const char* name : {"level", "lockout", "on", "step"})
      code += fmt::format("\n#undef {0}\n#define {0} {0}{1}\n", name, i);
    code += text + fmt::format("\nstatic void reset{}(void) {{ level = lockout = on = 0; }}\n", i);
    table += fmt::format("{{step{0}, reset{0}}},", i);
  }
  code += "static const struct { int (*run)(bool, bool, bool); void (*reset)(void); } all[] = {" + table + "};";
  code += std::string(kJudge) + "int main(void) {\n";
  std::string expected;
  for (size_t i = 0; i < hunted.result.fates.size(); ++i) {
    const Fate& fate = hunted.result.fates[i];
    ASSERT_NE(fate.verdict.status, ir::Status::Undecided);
    expected += fmt::format("{} {}\n", i, fate.kill.cycle);
    if (fate.verdict.status == ir::Status::Unreachable) {
      code += fmt::format("printf(\"{} %d\\n\", ever({}));\n", i, i + 1);
      continue;
    }
    std::vector<ir::Word> inputs;
    ir::Word bits = 0;
    for (const ir::Step& step : hunted.result.tests[fate.test].steps) {
      for (const ir::Change& change : step.changes)
        bits = (bits & ~(1U << change.input)) | change.value << change.input;
      inputs.insert(inputs.end(), step.cycles, bits);
    }
    code += fmt::format("printf(\"{} %d\\n\", differs({}, (int[]){{{}}}, {}));\n", i, i + 1, fmt::join(inputs, ","),
                        inputs.size());
  }
  const std::filesystem::path folder = testing::folderWith({{"all.c", code + "}\n"}});
  const ProcessResult compiled = runProcess({"cc", "-o", folder / "all", folder / "all.c"}, 120);
  ASSERT_EQ(compiled.status, 0) << compiled.output;
  EXPECT_EQ(runProcess({folder / "all"}, 120).output, expected);
  EXPECT_GT(hunted.mutants.all.size(), 40U);
  EXPECT_EQ(hunted["power > 6 becomes power >= 6"].verdict.status, ir::Status::Unreachable);
}

}  // namespace
}  // namespace tecs::mutation

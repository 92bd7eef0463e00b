#include "concrete/runner.h"

#include <gtest/gtest.h>

#include "native/build.h"
#include "project/project.h"
#include "support/random.h"
#include "testing/load.h"
#include "testing/paths.h"

namespace tecs::concrete {
namespace {

using ir::FaultKind;

/// C text, ready to run.
struct Code {
  explicit Code(const std::string& text) : op(testing::load(text)) {}

  CycleResult cycle(const std::vector<int64_t>& inputs) {
    for (ir::Address i = 0; i < inputs.size(); ++i) runner.set(i, inputs[i]);
    return runner.cycle();
  }
  int64_t result(const std::vector<int64_t>& inputs) {
    EXPECT_TRUE(cycle(inputs).completed());
    return static_cast<int64_t>(runner.memory()[op.program.outputs.back().address]);
  }

  project::Operator op;
  Runner runner{compile(op.program)};
};

TEST(Runner, AgreesWithTheCompilerOnEveryOperatorAndWidth) {
  const std::vector<std::string> operators{"+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "<", ">=", "==", "&&"};
  const std::vector<std::string> types{"int8_t",   "uint8_t", "int16_t",  "uint16_t", "int32_t",
                                       "uint32_t", "int64_t", "uint64_t", "float",    "double"};
  std::string text = "double step(int which, int64_t x, int64_t y) { switch (which) {\n";
  size_t cases = 0;
  for (const std::string& type : types) {
    for (const std::string& op : operators) {
      if (!type.ends_with("_t") && op.find_first_of("%&|^") != std::string::npos) continue;
      if (!type.ends_with("_t") && (op == "<<" || op == ">>")) continue;
      text +=
          "case " + std::to_string(cases++) + ": return (" + type + ")((" + type + ")x " + op + " (" + type + ")y);\n";
    }
  }
  Code code(text + "} return -1; }");
  const std::vector<int64_t> edges{0, 1, -1, 7, 31, 127, -128, 255, 32767, INT32_MAX, INT32_MIN, INT64_MAX, INT64_MIN};
  ir::Test test;
  for (size_t which = 0; which < cases; ++which) {
    for (const int64_t x : edges) {
      for (const int64_t y : edges) {
        if (code.cycle({static_cast<int64_t>(which), x, y}).completed())
          test.steps.push_back({{{0, which}, {1, static_cast<ir::Word>(x)}, {2, static_cast<ir::Word>(y)}}});
      }
    }
  }
  EXPECT_GT(test.steps.size(), cases * edges.size() * edges.size() * 3 / 4);
  EXPECT_NO_THROW(native::Build(code.op).check(test, code.runner));
}

TEST(Runner, AgreesWithTheCompilerOnRandomRunsOfTheShuntingExample) {
  const project::Operator op = project::Project({.folder = testing::sourceFolder() / "examples/shunting"}).load("");
  Runner runner(compile(op.program));
  Random random(1);
  ir::Test test;
  for (int step = 0; step < 2000; ++step)
    test.steps.push_back({{{0, random.below(3)},
                           {1, random.below(2) * 35},
                           {static_cast<ir::Address>(2 + random.below(3)), random.below(2)}},
                          static_cast<uint32_t>(1 + random.below(30))});
  EXPECT_NO_THROW(native::Build(op).check(test, runner));
}

TEST(Runner, ReportsEachKindOfRunTimeErrorAtItsLine) {
  Code code(R"(int step(int which, int x) { int table[3] = {1, 2, 3}; int unset;
    if (which == 0) return 6 / x;
    if (which == 1) return table[x];
    if (which == 2) return x + 1;
    if (which == 3) return 1 << x;
    if (which == 4) return (int8_t)(x * 1.5);
    if (which == 5) { if (x == 0) unset = 1; if (unset == 1) return 1; }
    if (which == 6) return x / -1;
    return 0; })");
  const std::vector<std::tuple<FaultKind, int64_t, int64_t>> cases{
      {FaultKind::DivisionByZero, 1, 0},
      {FaultKind::OutOfBounds, 2, 3},
      {FaultKind::SignedOverflow, INT32_MAX - 1, INT32_MAX},
      {FaultKind::BadShift, 30, 31},
      {FaultKind::BadConversion, 85, 86},
      {FaultKind::UninitializedRead, 0, 1},
      {FaultKind::SignedOverflow, INT32_MIN + 1, INT32_MIN}};
  for (uint32_t which = 0; which < cases.size(); ++which) {
    const auto [kind, good, bad] = cases[which];
    code.runner.reset();
    EXPECT_TRUE(code.cycle({which, good}).completed()) << which;
    const CycleResult result = code.cycle({which, bad});
    ASSERT_EQ(result.ending, Ending::Fault) << which;
    EXPECT_EQ(result.fault.kind, kind) << which;
    EXPECT_EQ(result.fault.line, which + 2);
  }
}

TEST(Runner, AnUninitializedValueCountsOnlyWhereItMatters) {
  Code code("int step(bool use, bool mask) { int a, b; bool c; b = a + 1; return use ? b : mask & c; }");
  EXPECT_EQ(code.result({0, 0}), 0);
  EXPECT_EQ(code.cycle({0, 1}).fault.kind, FaultKind::UninitializedRead);
  EXPECT_EQ(code.cycle({1, 0}).fault.kind, FaultKind::UninitializedRead);
}

TEST(Runner, APointerParameterIsFollowedWhereverItPoints) {
  Code code(R"(static int a, b, c[2];
    static void once(int* p) { *p += 1; }
    static void twice(int* p) { *p += 10; }
    static void moved(int* p, int i) { p += i; *p += 100; }
    int step(int i) { once(&a); twice(&a); twice(&b); moved(c, i); return a * 1000000 + b * 1000 + c[1]; })");
  EXPECT_EQ(code.result({1}), 11'010'100);
  EXPECT_EQ(code.result({0}), 22'020'100);
  EXPECT_EQ(code.cycle({2}).fault.kind, FaultKind::OutOfBounds);
}

TEST(Runner, SnapshotsAndResetBringBackStateAndInputs) {
  Code code("int step(int x) { static int sum = 5; sum += x; return sum; }");
  EXPECT_EQ(code.result({2}), 7);
  const Snapshot saved = code.runner.save();
  EXPECT_EQ(code.result({100}), 107);
  code.runner.restore(saved);
  EXPECT_EQ(code.result({}), 9);
  EXPECT_EQ(saved.at(0), 2U);
  code.runner.reset();
  EXPECT_EQ(code.result({}), 5);
}

TEST(Runner, ALoopWithoutEndIsNamed) {
  Code code("int step(bool stuck) {\n while (stuck) {}\n return 0; }");
  const CycleResult result = code.cycle({1});
  EXPECT_EQ(result.ending, Ending::EndlessLoop);
  EXPECT_EQ(result.location.line, 2U);
}

}  // namespace
}  // namespace tecs::concrete

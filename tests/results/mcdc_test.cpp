#include "results/mcdc.h"

#include <gmock/gmock.h>

#include "testing/load.h"

namespace tecs::results {
namespace {

using ::testing::ElementsAre;

/// The table of the last decision in some code, for one test whose cycles have these inputs.
struct Tabled {
  Tabled(const std::string& code, const std::vector<std::vector<ir::Word>>& cycles) : op(testing::load(code)) {
    ir::Test test;
    for (const std::vector<ir::Word>& inputs : cycles) {
      test.steps.emplace_back();
      for (ir::Address i = 0; i < inputs.size(); ++i) test.steps.back().changes.push_back({i, inputs[i]});
    }
    Results results{.op = &op, .instrumented = &instrumented, .executable = concrete::compile(instrumented.program)};
    results.objectives.resize(instrumented.objectives.size(), {{ir::Status::Reached}});
    results.tests = {{"test", test}};
    table = decisionTablesOf(results).back();
  }

  /// For each condition, its vector with false and that with true, as "values outcome@cycle".
  std::vector<std::string> pairs() const {
    std::vector<std::string> lines;
    for (const DecisionTable::Condition& condition : table.conditions) {
      std::string line = condition.label + ":";
      for (const uint32_t row : condition.vectors) {
        const DecisionTable::Vector* vector = row != ir::kNone ? &table.vectors[row] : nullptr;
        line += vector == nullptr
                    ? " none"
                    : " " + vector->values + (vector->outcome ? " 1@" : " 0@") + std::to_string(vector->cycle);
      }
      lines.push_back(line);
    }
    return lines;
  }

  project::Operator op;
  coverage::Instrumented instrumented = coverage::instrument(op, {{coverage::Criterion::Mcdc}});
  DecisionTable table;
};

TEST(DecisionTables, GiveEachConditionItsPairAndMarkWhatIsSkipped) {
  const Tabled run("bool step(bool a, bool b, int c) { return a && (b || c > 3); }",
                   {{0, 1, 9}, {1, 1, 0}, {1, 0, 0}, {1, 0, 4}});
  EXPECT_THAT(run.pairs(), ElementsAre("a: F-- 0@1 TT- 1@2", "b: TFF 0@3 TT- 1@2", "c > 3: TFF 0@3 TFT 1@4"));
  EXPECT_EQ(run.table.vectors.size(), 4);
}

TEST(DecisionTables, LeaveOutWhatNoTestShows) {
  const Tabled run("bool step(bool a, bool b) { return a & b; }", {{0, 0}, {1, 1}, {1, 0}});
  EXPECT_THAT(run.pairs(), ElementsAre("a: none TT 1@2", "b: TF 0@3 TT 1@2"));
}

TEST(DecisionTables, KeepTheEvaluationThatDecidedAmongSeveralInACycle) {
  const Tabled run("int step(bool a) { int n = 0; for (int i = 0; i < 4; ++i)\n n += a & (i == 1); return n; }", {{1}});
  EXPECT_THAT(run.pairs(), ElementsAre("a: none TT 1@1", "i == 1: TF 0@1 TT 1@1"));
}

TEST(DecisionTables, PreferAPairWithDifferentOutcomesUnderAnExclusiveOr) {
  const Tabled run("bool step(bool a, bool b) { return a ^ b; }", {{0, 0}, {1, 1}, {1, 0}});
  EXPECT_THAT(run.pairs(), ElementsAre("a: FF 0@1 TF 1@3", "b: TF 1@3 TT 0@2"));
}

}  // namespace
}  // namespace tecs::results

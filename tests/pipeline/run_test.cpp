// The guards of a run, each shown an engine that lies.

#include "pipeline/run.h"

#include <gmock/gmock.h>

#include "support/error.h"
#include "support/text.h"
#include "testing/load.h"

namespace tecs::pipeline {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

ir::Test withLevels(const std::vector<ir::Word>& levels) {
  ir::Test test;
  for (const ir::Word level : levels) test.steps.push_back({{{0, level}}});
  return test;
}

class Guards : public ::testing::Test {
 protected:
  Guards() {
    run.claimFolder(settings.out);
    outcome.verdicts.resize(task.program->probeCount);
  }

  void finish() {
    run.adopt(task, outcome);
    run.finish();
  }
  bool hasWritten() const { return exists(settings.out / "report.json"); }

  const Settings settings{.code = {.folder = "."},
                          .criteria = {coverage::Criterion::Branch},
                          .properties = {"level != 7", "level != 8"},
                          .minimize = false,
                          .out = testing::folderWith({})};
  pipeline::Run run{testing::load("int step(int level) { return level > 90 ? 1 : 0; }"), settings, {}};
  const engine::Task task = run.task();
  const ir::ProbeId high = task.goals.at(0);
  engine::Outcome outcome;
};

TEST_F(Guards, LetAnHonestOutcomeThrough) {
  outcome.tests = {withLevels({91})};
  finish();
  EXPECT_EQ(run.results().objectives[0].status, ir::Status::Reached);
  EXPECT_TRUE(hasWritten());
}

TEST_F(Guards, StopATestThatMeetsAProvedObjective) {
  outcome.verdicts[high].status = ir::Status::Unreachable;
  outcome.tests = {withLevels({91})};
  EXPECT_THAT([&] { finish(); }, ThrowsMessage<InternalError>(HasSubstr("a test meets 'level > 90 is true'")));
  EXPECT_FALSE(hasWritten());
}

TEST_F(Guards, StopATestThatViolatesAProvedProperty) {
  outcome.verdicts[task.violations[0]].status = ir::Status::Unreachable;
  outcome.tests = {withLevels({7})};
  EXPECT_THAT([&] { finish(); }, ThrowsMessage<InternalError>(HasSubstr("a test violates 'level != 7'")));
  EXPECT_FALSE(hasWritten());
}

TEST_F(Guards, StopAWitnessThatMeetsAProvedObjective) {
  outcome.verdicts[task.goals.at(1)].status = ir::Status::Unreachable;
  outcome.verdicts[task.violations[1]].status = ir::Status::Reached;
  outcome.tests = {withLevels({91})};
  outcome.violationWitnesses[task.violations[1]] = withLevels({8});
  EXPECT_THAT([&] { finish(); }, ThrowsMessage<InternalError>(HasSubstr("a test meets 'level > 90 is false'")));
}

TEST_F(Guards, PassOnWhatVerdictsRestOnAndWaitFor) {
  using Kind = ir::Premise::Kind;
  const ir::Fault fault{ir::FaultKind::SignedOverflow, 0, 1};
  outcome.verdicts[high] = {.status = ir::Status::Unreachable,
                            .restsOn = {{Kind::Declaration, "--fixed <a>"}, {Kind::Error, "an overflow", fault}}};
  ir::Invariant invariant{.depth = 2};
  for (int i = 0; i < 7; ++i)
    invariant.lemmas.push_back(std::make_shared<ir::Lemma>(ir::Lemma{"n < " + std::to_string(i)}));
  outcome.verdicts[high].invariant = std::make_shared<ir::Invariant>(invariant);
  outcome.verdicts[task.violations[0]].unreachableIf = {{"<b> stays", "--fixed b"}, {"c stays", ""}};
  outcome.verdicts[task.violations[1]].unreachableIf = {{"c stays", ""}};
  finish();
  const results::Reliance reliance = run.results().reliance();
  EXPECT_EQ(reliance.sentenceOnGuesses(),
            "2 undecided properties would be proved under a guess that tecs cannot confirm.");
  EXPECT_EQ(reliance.guesses.at(0).guess, "c stays");
  EXPECT_EQ(reliance.guesses.at(0).waiting, 2);
  EXPECT_THAT(reliance.sentenceOnErrors(), HasSubstr("1 proof rests on the absence of 1 run-time error"));

  const std::string json = replaced(replaced(readFile(settings.out / "report.json"), " ", ""), "\n", "");
  EXPECT_THAT(json, HasSubstr(R"("rests_on":[{"kind":"declaration","text":"--fixed<a>"},)"
                              R"({"kind":"error","text":"anoverflow","file":)"));
  EXPECT_THAT(json, HasSubstr(R"("unreachable_if":[{"guess":"<b>stays","flag":"--fixedb"},{"guess":"cstays")"));
  const std::string page = readFile(settings.out / "report.html");
  EXPECT_THAT(page, HasSubstr("<code>--fixed &#60;a&#62;</code>; the absence of an overflow."));
  EXPECT_THAT(page, HasSubstr("Invariant: 7 facts, with induction over 2 cycles"));
  EXPECT_THAT(page, HasSubstr("<li><code>n &#60; 6</code></ol>"));
  EXPECT_THAT(page, HasSubstr("<b>Proved if</b> &#60;b&#62; stays: <code>--fixed b</code>"));
}

TEST_F(Guards, DoNotTakeTheEnginesWordForCovered) {
  outcome.verdicts[high].status = ir::Status::Reached;
  finish();
  EXPECT_EQ(run.results().objectives[0].status, ir::Status::Undecided);
}

}  // namespace
}  // namespace tecs::pipeline

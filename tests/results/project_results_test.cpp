#include "results/project_results.h"

#include <gmock/gmock.h>

#include "support/error.h"
#include "support/text.h"
#include "testing/load.h"

namespace tecs::results {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using State = OperatorSummary::State;

ProjectResults example() {
  const Tally tally{.objectives = 10, .covered = 6, .unreachable = 3, .undecided = 1};
  return {
      .operators = {{.root = "a", .state = State::Done, .tally = tally, .criteria = {{"branch", tally}}, .tests = 2},
                    {.root = "b", .state = State::Done, .tally = tally, .findings = 1},
                    {.root = "c", .state = State::Refused, .error = "c.c:1: \"bad\""}},
      .shards = {{1, 3}, {3, 3}}};
}

ProjectResults readBack(const std::string& json) { return readReport(testing::folderWith({{"report.json", json}})); }

TEST(ProjectResults, ReadBackAsTheyWereWritten) {
  const std::string json = projectJson(example());
  const ProjectResults project = readBack(json);
  EXPECT_EQ(projectJson(project), json);
  EXPECT_EQ(project.total().tally.percentDecided(), 90);
  EXPECT_EQ(project.count(State::Done), 2);
  EXPECT_THAT(project.missingShards(), ElementsAre("2/3"));
}

TEST(ProjectResults, RefuseADamagedReportAndANameThatLeavesTheFolder) {
  const std::string json = projectJson(example());
  EXPECT_THAT([&] { readBack(json.substr(0, json.size() / 2)); },
              ThrowsMessage<InputError>(HasSubstr("name a folder that tecs generate wrote")));
  EXPECT_THAT([&] { readBack(replaced(json, R"("root": "b")", R"("root": "../b")")); },
              ThrowsMessage<InputError>(HasSubstr("'../b' is no name of an operator")));
}

}  // namespace
}  // namespace tecs::results

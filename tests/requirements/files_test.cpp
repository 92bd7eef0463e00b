#include "requirements/files.h"

#include <gmock/gmock.h>

#include "support/error.h"
#include "testing/load.h"

namespace tecs::requirements {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

File csv(const std::string& bytes) { return readCsv(testing::folderWith({{"r.csv", bytes}}) / "r.csv"); }
File toml(const std::string& text) { return readToml(testing::folderWith({{"r.toml", text}}) / "r.toml"); }

std::vector<std::string> outline(const File& file) {
  std::vector<std::string> lines;
  for (const coverage::Requirement& each : file.requirements)
    lines.push_back(each.id + "/" + each.text + "/" + each.property + each.observer);
  return lines;
}

TEST(RequirementFiles, EachToolsWayOfSavingATableGivesTheSameRequirement) {
  for (const std::string bytes :
       {"id,text,property\n007,\"Stop, now\",\"a => within(3, b)\"",
        "\xef\xbb\xbfID;Text;Property\r\n007;Stop, now;a => within(3, b)\r\n;;\r\n",
        "sep=,\nid,text,property\n=\"007\",\"Stop, now\",\"a =>\nwithin(3, b)\"\n",
        "Module, of today\n\nFormula\tObject Text\tObject Identifier\ta\na => within(3, b)\tStop, now\t007\t1\n",
        "Issue key,Summary,Description,tecs property\n007,Stop, \"Stop, now\" ,\"a => within(3, b)\"\n"})
    EXPECT_THAT(outline(csv(bytes)), ElementsAre("007/Stop, now/a => within(3, b)")) << bytes;
}

TEST(RequirementFiles, ATextKeepsItsQuotesAndLines) {
  const File file = csv("id,text,property\nA,\"Say \"\"no\"\",\ntwice\",x\nB,\"Stop\" shows,y\n");
  EXPECT_THAT(outline(file), ElementsAre("A/Say \"no\",\ntwice/x", "B/\"Stop\" shows/y"));
  EXPECT_EQ(file.requirements[1].line, 4);
}

TEST(RequirementFiles, AWesternCodePageIsReadWithAWarning) {
  const File file = csv("id,text,property\nA,T\xfcr,x\n");
  EXPECT_THAT(outline(file), ElementsAre("A/Tür/x"));
  EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("r.csv:2 is not UTF-8")));
}

TEST(RequirementFiles, ARowWithoutAPropertyIsKeptAndAHeadlineIsSkippedAloud) {
  const File file = csv("id,text,property\n,Brakes,\nA,Be kind.,\n");
  EXPECT_THAT(outline(file), ElementsAre("A/Be kind./"));
  EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("r.csv:2: this row")));
}

TEST(RequirementFiles, WhatCouldBeMisreadIsRefused) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"id,text,property\nA,t,held(3, a)\n", "r.csv:2: this row has more cells"},
      {"id,text,property\nA,t,x\nB,\"cut", "r.csv:3: a quote opens"},
      {"id,text,property\n,t,x\n", "r.csv:2: this requirement has no id"},
      {"id,property,Property\nA,x,y\n", "r.csv:1: two columns"},
      {"id,text,property\n", "no requirement follows"},
      {"A,t,x\n", "start the table with"},
      {"id,text,property\nA,\xd1\xf2\xee\xef,x\n", "r.csv:2: the file is neither all UTF-8 nor Western"},
      {"PK\3\4", "save it as CSV"}};
  for (const auto& each : cases)
    EXPECT_THAT([&] { csv(each.first); }, ThrowsMessage<InputError>(HasSubstr(each.second))) << each.first;
}

TEST(RequirementFiles, TomlHasATableForEach) {
  EXPECT_THAT(outline(toml("root = 'f'\n[[requirement]]\nid = 'A'\ntext = 't'\nproperty = '''a\n=> b\n'''\n"
                           "[[requirement]]\nid = 'B'\nobserver = 'ok'\n")),
              ElementsAre("A/t/a => b", "B//ok"));
  EXPECT_THAT([] { toml("[[requirement]]\nid = 'A'\nseed = 3\n"); },
              ThrowsMessage<InputError>(HasSubstr("r.toml:3: a requirement has an id")));
  EXPECT_THAT([] { toml("[requirement]\nid = 'A'\n"); }, ThrowsMessage<InputError>(HasSubstr("[[requirement]]")));
}

}  // namespace
}  // namespace tecs::requirements

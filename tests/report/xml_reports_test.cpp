#include "report/xml_reports.h"

#include <gtest/gtest.h>

#include <pugixml.hpp>
#include <set>

#include "support/text.h"

namespace tecs::report {
namespace {

TEST(Junit, KeepsUsersTextAsText) {
  const project::Operator op{.name = "step"};
  results::Results results{.op = &op};
  results.records = {{.name = "ok"}, {.name = "a&\x01\xff", .failures = {{.message = "</failure>"}}}, {.error = "cut"}};
  const std::string xml = junitReport(results);
  EXPECT_TRUE(contains(xml, R"(tests="3" failures="1" errors="1")")) << xml;
  EXPECT_TRUE(contains(xml, "name=\"a&amp;?\xef\xbf\xbd\"")) << xml;
  EXPECT_TRUE(contains(xml, ">&lt;/failure&gt;\n</failure>")) << xml;
}

// Jenkins refuses a file with any attribute that its schema, junit-10.xsd, does not list.
TEST(Junit, HasOnlyAttributesThatJenkinsAllows) {
  const project::Operator op{.name = "step"};
  results::Results results{.op = &op};
  results.records = {{.name = "a", .checks = 2, .failures = {{.message = "differs"}}}, {.name = "b", .error = "cut"}};
  pugi::xml_document document;
  ASSERT_TRUE(document.load_string(junitReport(results).c_str()));
  std::set<std::string> found;
  for (const pugi::xpath_node& each : document.select_nodes("//@*"))
    found.insert(std::string(each.parent().name()) + " " + each.attribute().name());
  EXPECT_EQ(found, (std::set<std::string>{"testsuite name", "testsuite tests", "testsuite failures", "testsuite errors",
                                          "testsuite time", "testcase name", "testcase classname", "failure message",
                                          "error message"}));
}

}  // namespace
}  // namespace tecs::report

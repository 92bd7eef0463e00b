#include "report/xml_reports.h"

#include <gtest/gtest.h>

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

}  // namespace
}  // namespace tecs::report

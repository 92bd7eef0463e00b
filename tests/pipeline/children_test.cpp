#include "pipeline/batch/children.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>
#include <map>

#include "support/error.h"
#include "support/text.h"

namespace tecs::pipeline {
namespace {

TEST(Children, ReportHowEachEnded) {
  Children children;
  children.start(0, 300, [] {
    static_cast<void>(std::raise(SIGKILL));
    return "";
  });
  children.start(1, 300, []() -> std::string { throw InputError("bad"); });
  children.start(2, 0, []() -> std::string {
    for (;;) pause();
  });
  children.start(3, 300, [] { return "good"; });
  std::map<size_t, Children::Ending> endings;
  for (int i = 0; i < 4; ++i) {
    const Children::Ending ending = children.wait();
    endings[ending.id] = ending;
  }
  EXPECT_EQ(endings[0].status, ExitStatus::OwnFault);
  EXPECT_EQ(endings[1].message, "bad");
  EXPECT_TRUE(contains(endings[2].message, "--time-limit"));
  EXPECT_EQ(endings[3].status, ExitStatus::Done);
  EXPECT_EQ(endings[3].message, "good");
}

}  // namespace
}  // namespace tecs::pipeline

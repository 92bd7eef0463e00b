#include <gmock/gmock.h>

#include "testing/drive.h"
#include "testing/pipeline.h"

namespace tecs {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(Recursion, EachCallHasItsOwnLocalsAndAllShareTheStatics) {
  const project::Operator op = testing::load(R"(
    static unsigned twice(unsigned x) { return 2 * x; }
    static unsigned odd(unsigned n);
    static unsigned even(unsigned n) { static unsigned calls; unsigned own = ++calls; unsigned rest = n ? odd(n - 1) : 0; return twice(rest) + own; }
    static unsigned (*const back)(unsigned) = even;
    static unsigned odd(unsigned n) { unsigned rest = n ? back(n - 1) : 0; return 10 * rest + twice(n); }
    unsigned step(uint8_t n) { return even(n % 8); })");
  EXPECT_THAT(testing::resultsOf(op, {{0}, {2}}), ElementsAre(1, 66));
  EXPECT_THAT(op.notes, Contains(HasSubstr("even is recursive")));
  testing::expectAgreesWithCompiler(op);
}

TEST(Recursion, AnObjectiveCountsOnceAndAtAnyDepth) {
  const testing::Pipeline run(R"(#include <assert.h>
    static int react(int event, bool hot) {
      assert(event == 0);
      if (event > 1) return 9;
      if (event == 1) return 1;
      return hot ? react(event + 1, hot) : 0;
    }
    int step(bool hot) { return react(0, hot); })");
  EXPECT_EQ(run.branches(4), "UC");
  EXPECT_EQ(run.branches(5), "CC");
  EXPECT_EQ(run.conditions(5), "CC");
  ASSERT_EQ(run.result.properties.size(), 1U);
  EXPECT_EQ(run.result.properties[0].verdict.status, ir::Status::Reached);
}

TEST(Recursion, NothingIsProvedOfARunThatGoesDeeper) {
  const testing::Pipeline run(testing::load(R"(
    static int down(int n, int depth) {
      if (depth == 20) return 1;
      return n > 0 ? down(n - 1, depth + 1) : 0;
    }
    int step(uint8_t n) { return down(n, 0); })"),
                              {}, 120, 200'000);
  EXPECT_EQ(run.branches(3), "?C");
  EXPECT_EQ(run.branches(4), "CC");
}

TEST(Recursion, TooManyRecursiveFunctionsAreRefused) {
  std::string code;
  for (const std::string name : {"a", "b", "c", "d", "e"})
    code += "static void " + name + "(int n) { if (n) " + name + "(n - 1); }\n";
  EXPECT_THAT(testing::refusalOf([&] { testing::load(code + "void step(bool n) { a(n); b(n); c(n); d(n); e(n); }"); }),
              HasSubstr("step.c:5: recursion through more than 4 functions"));
}

}  // namespace
}  // namespace tecs

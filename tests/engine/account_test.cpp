// What an undecided objective says.

#include <gmock/gmock.h>

#include "engine/decided.h"

namespace tecs::engine {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

std::string accountOfAHash(const std::string& declaration) {
  const std::string hash = "for (int i = 0; i < 12; ++i) h = (h ^ (h >> 29)) * (h | 0x9e3779b97f4a7c15ULL) + key;";
  const Decided decided(
      "int step(unsigned long long key) { " + declaration + hash + " if (h == 12345) return 1; return 0; }", {},
      {.findFaults = false, .proofsOnly = true, .thresholds = {.hugeCircuit = 0}});
  return decided["h == 12345 is true"].reason;
}

TEST(Account, NamesOnlyTheMethodsThatRan) {
  EXPECT_THAT(
      accountOfAHash("unsigned long long h = key;"),
      AllOf(HasSubstr("3 attempts at a proof (one cycle)"), Not(HasSubstr("1 cycles")), Not(HasSubstr("1 states"))));
  EXPECT_THAT(accountOfAHash("static unsigned long long h = 1;"), HasSubstr("invariants, k-induction, IC3)"));
}

TEST(Account, NamesAProductAndTheWayOut) {
  EXPECT_THAT(accountOfAHash("unsigned long long h = key;"),
              AllOf(HasSubstr("a product of two variables"), HasSubstr("--assume")));
}

TEST(Account, NamesWhatBlocksEveryProofAndEndsTheRun) {
  const Decided decided(
      "void abort(void); static int mode;\nint step(int x) {\n  if (x == 9) abort();\n  if (mode == 2) return 1;\n  "
      "mode = x > 0;\n  return 0;\n}");
  const ir::Verdict& verdict = decided["mode == 2 is true"];
  EXPECT_EQ(verdict.status, ir::Status::Undecided);
  EXPECT_THAT(verdict.reason, AllOf(HasSubstr("ends the program"), HasSubstr("step.c:3")));
  EXPECT_THAT(decided["x == 9 is true"].reason, HasSubstr("No test can meet it."));
  EXPECT_EQ(decided["x == 9 is true"].status, ir::Status::Undecided);
}

TEST(Account, CountsEqualStatesOnce) {
  const Decided decided(R"(static bool on;
    int step(unsigned long long h) {
      on = !on;
      for (int i = 0; i < 12; ++i) h = (h ^ (h >> 29)) * (h | 0x9e3779b97f4a7c15ULL) + 1;
      return on && h == 12345 ? 1 : 0;
    })",
                        {}, {.findFaults = false, .mostTicks = 300'000});
  EXPECT_THAT(decided["on && h == 12345 is true"].reason, HasSubstr("reached 2 states"));
}

}  // namespace
}  // namespace tecs::engine

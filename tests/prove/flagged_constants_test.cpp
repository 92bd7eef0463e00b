#include "prove/flagged_constants.h"

#include <gtest/gtest.h>

#include "prove/first_state.h"

namespace tecs::prove {
namespace {

std::vector<Cube> guessesFor(const std::string& writes) {
  engine::FirstState subject(
      "bool ready, odd; double last;\nint step(int a, int b) {\n  if (ready) if (last != 2.5) odd = 1;\n" + writes +
      "\n  return 0;\n}");
  return guessFlaggedConstants(subject.system, subject.goal("last != 2.5 is true"));
}

TEST(FlaggedConstants, AreGuessedOnlyWhereAFlagAndOneConstantAreWrittenTogether) {
  EXPECT_EQ(guessesFor("if (a * b == 77) { ready = true; last = 2.5; }").size(), 1);
  EXPECT_EQ(guessesFor("if (a * b == 77) { ready = true; last = b; }").size(), 0);
  EXPECT_EQ(guessesFor("if (a == 7) ready = true; if (b == 7) last = 2.5;").size(), 0);
}

}  // namespace
}  // namespace tecs::prove

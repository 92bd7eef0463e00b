#include <gmock/gmock.h>

#include "engine/decided.h"

namespace tecs::prove {
namespace {

using engine::Decided;

TEST(LinearInvariants, KeepASumOfCounters) {
  const Decided decided(R"(static int free_ = 40, held, lent;
    int step(bool take, bool lend, bool back) {
      if (take && free_ > 0) { free_--; held++; }
      else if (lend && held > 0) { held--; lent++; }
      else if (back) { free_ = free_ + lent; lent = 0; }
      if (free_ + held + lent != 40) return 1;
      return 0; })");
  EXPECT_EQ(decided["free_ + held + lent != 40 is true"].status, ir::Status::Unreachable);
}

/// Two hoists, each of which is held back once it is ahead of the pacer, and holds the pacer once it is behind.
TEST(LinearInvariants, BoundADifferenceByOthersThatTheProgramCompares) {
  const auto hoists = [](const std::string& gap) {
    return R"(static int left, right, pacer;
      int step(bool upLeft, bool upRight, bool tick) {
        if (upLeft && left - pacer < 12) left++;
        if (upRight && right - pacer < 12) right++;
        if (tick && pacer - left < 7 && pacer - right < 7) pacer++;
        if (left - right > )" +
           gap + ") return 1; return 0; }";
  };
  EXPECT_EQ(Decided(hoists("19"))["left - right > 19 is true"].status, ir::Status::Unreachable);
  EXPECT_EQ(Decided(hoists("18"))["left - right > 18 is true"].status, ir::Status::Reached);
}

}  // namespace
}  // namespace tecs::prove

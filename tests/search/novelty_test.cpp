#include "search/novelty.h"

#include <gtest/gtest.h>

#include <array>

namespace tecs::search {
namespace {

bool isNew(Novelty& novelty, size_t kind, int64_t first, int64_t second) {
  return novelty.isNew(kind, std::array{first, second});
}

TEST(Novelty, WantsANewValueOrANewPairInItsKind) {
  for (const bool takesPairs : {false, true}) {
    Novelty novelty(takesPairs);
    EXPECT_TRUE(isNew(novelty, 0, 1, 2));
    EXPECT_TRUE(isNew(novelty, 0, 3, 4));
    EXPECT_FALSE(isNew(novelty, 0, 1, 2));
    EXPECT_TRUE(isNew(novelty, 1, 1, 2));
    EXPECT_EQ(isNew(novelty, 0, 1, 4), takesPairs);
  }
}

TEST(Novelty, WearsOffAsACounterRunsAway) {
  Novelty novelty(true);
  unsigned news = 0;
  for (int64_t count = 0; count < 10'000; ++count) news += isNew(novelty, 0, count, -count) ? 1 : 0;
  EXPECT_LT(news, 1'000U);
}

}  // namespace
}  // namespace tecs::search

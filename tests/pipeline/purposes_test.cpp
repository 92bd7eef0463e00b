#include "pipeline/purposes.h"

#include <gtest/gtest.h>

namespace tecs::pipeline {
namespace {

TEST(FileNames, SayOperatorsInWordsAndHoldNothingElse) {
  EXPECT_EQ(asFileName("!pump.on && level[2] >= -3 is true"), "not_pump_on_and_level_2_at_least_minus_3_is_true");
  EXPECT_EQ(asFileName("../Füllstand: \"a\\b\" $x"), "F_llstand_a_b_x");
}

TEST(FileNames, ALongOneKeepsItsOutcome) {
  const std::string name = asFileName("gauge " + std::string(90, 'x') + " == limit is false");
  EXPECT_EQ(name, "gauge__equals_limit_is_false");
  EXPECT_EQ(asFileName(std::string(200, 'x')).size(), 71);
}

}  // namespace
}  // namespace tecs::pipeline

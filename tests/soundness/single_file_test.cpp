#include <gtest/gtest.h>

#include "soundness/single_file/campaign.h"
#include "soundness/single_file/examination.h"
#include "support/text.h"

namespace tecs::soundness {
namespace {

TEST(SingleFiles, EveryVerdictAndValueAgreesWithTheCompiler) {
  auto [failures, tally] = run({.programs = 60});
  for (const std::string& failure : failures) ADD_FAILURE() << failure;
  EXPECT_GT(tally["programs enumerated in full"], 30);
  EXPECT_GT(tally["run-time errors compared"], 0);
  EXPECT_GT(tally["findings confirmed"], 0);
  EXPECT_GT(tally["proofs by modes alone"], 0);
  EXPECT_GT(tally["verdicts: covered"], 0);
  EXPECT_GT(tally["verdicts: unreachable, confirmed"], 0);
}

TEST(SingleFiles, TheSameSeedGivesTheSameProgram) {
  EXPECT_EQ(generate(7).plainText(), generate(7).plainText());
  EXPECT_NE(generate(7).plainText(), generate(8).plainText());
}

// To the tester, a change to the text that tecs reads is a fault in tecs.
TEST(SingleFiles, ASeededFaultIsCaughtAndShrunk) {
  unsigned caught = 0;
  for (uint64_t seed = 1; seed < 20 && caught == 0; ++seed) {
    Specimen specimen = generate(seed);
    for (Line& line : specimen.lines) line.code.plain = replaced(line.code.plain, " <= ", " > ");
    Tally tally;
    std::optional<Complaint> complaint = examine(specimen, Oracle({&specimen, 1}).twin(0), 0.1, tally);
    if (!complaint) continue;
    ++caught;
    EXPECT_NE(complaint->kind, "exception") << complaint->detail;
    const std::string small = shrink(specimen, *complaint, 0.1).plainText();
    EXPECT_LT(small.size(), specimen.plainText().size());
    EXPECT_TRUE(contains(small, " > "));
  }
  EXPECT_EQ(caught, 1);
}

}  // namespace
}  // namespace tecs::soundness
